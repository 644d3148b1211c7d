using FixtureMesh.History.Ledgers;
using FixtureMesh.V1;

namespace FixtureMesh.History.Runs;

/// <summary>A run's state. Every event carries the run's totals, so the first event and the latest are enough.</summary>
public sealed record RunSnapshot(ChainedEvent First, ChainedEvent Head)
{
    /// <summary>Where its events are.</summary>
    public string Stream { get; init; } = Dossier.FirstStreamOf(First.Event.RunId);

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
/// <param name="Run">Null if it is retired, or if its history cannot be read.</param>
public sealed record ListedRun(long Position, string RunId, RunSnapshot? Run)
{
    /// <summary>Why its history cannot be read.</summary>
    public string Damage { get; init; } = "";

    /// <summary>Of a damaged run: its first event, if that can be read.</summary>
    public ChainedEvent? First { get; init; }

    /// <summary>Of a damaged or a retired run: what the ledger keeps of it, if anything.</summary>
    public Run? Brief { get; init; }
}
