namespace FixtureMesh.Tests.Support;

/// <summary>
/// What a test may use. Each layer is a folder and a namespace, and may use what those before it may.
/// </summary>
internal enum Layer
{
    /// <summary>The libraries, and files.</summary>
    Pure,

    /// <summary>The services and the tool's commands, hosted in the test's process.</summary>
    InProcess,

    /// <summary>Other processes, and whatever else the machine must have installed.</summary>
    EndToEnd,
}

internal static class Layers
{
    /// <summary>Null for a class that is in no layer.</summary>
    public static Layer? Of(string? testNamespace) =>
        testNamespace?.Split('.') is ["FixtureMesh", "Tests", string name, ..] && Enum.TryParse(name, out Layer layer)
            ? layer
            : null;

    /// <summary>Fails the current test if its layer may not do a thing, such as "start a process".</summary>
    public static void Require(Layer needed, string deed)
    {
        if (Of(TestContext.Current.TestClass?.TestClassNamespace) >= needed)
            return;
        throw new InvalidOperationException($"To {deed}, a test must be in tests/{needed}. See docs/testing.md.");
    }
}
