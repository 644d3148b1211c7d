using FixtureMesh.Hosting;

namespace FixtureMesh.Optimizer.Runs;

/// <param name="Owner">This optimizer's name in the histories that it claims.</param>
/// <param name="ShortRun">How long a run may work beyond <paramref name="MaxRunning"/> before it waits its
/// turn.</param>
/// <param name="Lease">How long a run may show no sign of life before another optimizer takes it over.</param>
/// <param name="AdoptsRuns">A server resumes any unfinished run in its store. A command resumes only the run that it was asked for.</param>
internal sealed record RunOptions(
    string Owner, int MaxRunning, int MaxQueued, TimeSpan ShortRun, TimeSpan Lease, bool AdoptsRuns)
{
    public static RunOptions From(Settings settings) => new(
        settings.Text("INSTANCE") ?? $"{Environment.MachineName}/{Environment.ProcessId}",
        (int)settings.Number("MAX_RUNNING", 4, 1, 10_000),
        (int)settings.Number("MAX_QUEUED", 256, 0, 1_000_000),
        TimeSpan.FromSeconds(settings.Number("SHORT_RUN_SECONDS", 30, 0, 3600)),
        TimeSpan.FromSeconds(settings.Number("LEASE_SECONDS", 6, 0.5, 3600)),
        settings.IsServer);
}
