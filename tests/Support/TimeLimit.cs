namespace FixtureMesh.Tests.Support;

/// <summary>How long a test may take before it fails as hung. It is no measure of speed.</summary>
internal static class TimeLimit
{
    public const string Setting = "FIXTUREMESH_TEST_SECONDS";

    private static readonly TimeSpan Quick = TimeSpan.FromMinutes(5);

    /// <summary>Some of these tests build the product, on cores that they share with the others.</summary>
    private static readonly TimeSpan EndToEnd = TimeSpan.FromMinutes(20);

    public static int MillisecondsFor(string? sourceFile)
    {
        if (Environment.GetEnvironmentVariable(Setting) is string seconds)
            return checked(1000 * int.Parse(seconds));
        bool isEndToEnd = sourceFile?.Split('/', '\\').Contains(nameof(Layer.EndToEnd)) == true;
        return (int)(isEndToEnd ? EndToEnd : Quick).TotalMilliseconds;
    }
}
