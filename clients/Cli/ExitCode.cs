namespace FixtureMesh.Cli;

internal static class ExitCode
{
    public const int Done = 0, Failed = 1, BadInput = 2;
}

/// <summary>The tool gives up, and leaves its run going.</summary>
internal sealed class RunGoesOnException(string message) : Exception(message);

/// <summary>The command line asks for something that cannot be done.</summary>
internal sealed class UsageException(string message) : Exception(message);
