using FixtureMesh.V1;

namespace FixtureMesh.History.Runs;

/// <summary>A run's state. Every event carries the run's totals, so the first event and the latest are enough.</summary>
public sealed record RunSnapshot(ChainedEvent First, ChainedEvent Head)
{
    public string RunId => First.Event.RunId;

    public RunStarted Started => First.Event.Started;

    public bool HasEnded => Head.Event.Finished is not null;

    public RunState State => Head.Event.Finished?.StopReason switch
    {
        null => Head.Event.Started is null ? RunState.Running : RunState.Queued,
        StopReason.Cancelled => RunState.Cancelled,
        StopReason.Failed => RunState.Failed,
        _ => RunState.Finished,
    };
}

/// <summary>An entry of the list of runs.</summary>
/// <param name="Run">Null if its history cannot be read, for the reason in <paramref name="Damage"/>.</param>
public sealed record ListedRun(long Position, string RunId, RunSnapshot? Run, string Damage = "");
