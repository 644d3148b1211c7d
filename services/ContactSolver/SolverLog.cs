namespace FixtureMesh.ContactSolver;

internal static partial class SolverLog
{
    [LoggerMessage(20, LogLevel.Information, "Loading model {ModelId}: {Bytes} bytes")]
    public static partial void Loading(this ILogger logger, string modelId, long bytes);

    [LoggerMessage(21, LogLevel.Information, "Assembling structure {Key} of {Points} contact points")]
    public static partial void Assembling(this ILogger logger, string key, int points);

    [LoggerMessage(22, LogLevel.Warning, "The disk cache cannot be used, so the solver goes on without it: {Cause}")]
    public static partial void DiskCacheFailed(this ILogger logger, string cause);
}
