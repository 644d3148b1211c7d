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

    public Run ToRun()
    {
        Progress progress = Head.Event.Progress ?? new();
        RunFinished finished = Head.Event.Finished ?? new();
        return new Run
        {
            RunId = RunId,
            Spec = Started.Spec,
            State = State,
            JointName = Started.JointName,
            Caller = Started.Caller,
            StartTime = First.Event.Time,
            EndTime = HasEnded ? Head.Event.Time : null,
            Layout = { Started.HoleIdsOf(progress.Best?.Holes) },
            Measures = progress.Best?.Measures,
            MeetsTolerance = progress.Best?.Measures?.MaxGap <= Started.Spec?.Criterion?.Tolerance,
            ProvenOptimal = finished.ProvenOptimal,
            StartMaxGap = progress.StartMaxGap,
            Iterations = progress.Iterations,
            Solves = progress.Solves,
            ElapsedSeconds = progress.ElapsedSeconds,
            StopReason = finished.StopReason,
            Error = finished.Error,
            Events = Head.Event.Sequence + 1,
            HeadHash = Head.Hash,
        };
    }
}
