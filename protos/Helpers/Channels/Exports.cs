namespace FixtureMesh.V1;

// The SDK compiles these into its package, where they stay internal. Here they are public.
public static partial class CallFailures;

public static partial class NewerFeatures;

public static partial class TrustedRoots;

public static partial class Uploads;
