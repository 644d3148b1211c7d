using FixtureMesh.V1;

namespace FixtureMesh.Optimizer;

internal static partial class OptimizerLog
{
    [LoggerMessage(1, LogLevel.Information, "Claimed run {RunId} at event {Sequence}")]
    public static partial void RunClaimed(this ILogger logger, string runId, long sequence);

    [LoggerMessage(2, LogLevel.Information, "Run {RunId} ended: {StopReason}")]
    public static partial void RunFinished(this ILogger logger, string runId, StopReason stopReason);

    [LoggerMessage(3, LogLevel.Information, "Released run {RunId} for another optimizer to resume")]
    public static partial void RunReleased(this ILogger logger, string runId);

    [LoggerMessage(4, LogLevel.Warning, "Another optimizer took over run {RunId}")]
    public static partial void RunLost(this ILogger logger, string runId);

    [LoggerMessage(5, LogLevel.Error, "Run {RunId} failed")]
    public static partial void RunFailed(this ILogger logger, Exception failure, string runId);

    [LoggerMessage(6, LogLevel.Warning, "Run {RunId} was interrupted: {Cause}")]
    public static partial void RunInterrupted(this ILogger logger, string runId, string cause);

    [LoggerMessage(7, LogLevel.Warning, "Could not look for unfinished runs: {Cause}")]
    public static partial void SweepFailed(this ILogger logger, string cause);

    [LoggerMessage(8, LogLevel.Information, "The solver at {Address} is ready")]
    public static partial void SolverJoined(this ILogger logger, string address);

    [LoggerMessage(9, LogLevel.Warning, "The solver at {Address} is failing, and gets no work until it is healthy")]
    public static partial void SolverFailing(this ILogger logger, string address);

    [LoggerMessage(10, LogLevel.Warning, "Run {RunId} will end unsigned, since no trusted key signed its latest event")]
    public static partial void RunUnsigned(this ILogger logger, string runId);

    [LoggerMessage(11, LogLevel.Warning, "The ledger is not up to date: {Cause}")]
    public static partial void LedgerBehind(this ILogger logger, string cause);
}
