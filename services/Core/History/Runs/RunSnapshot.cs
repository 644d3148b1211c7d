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
        Criterion criterion = Started.Spec?.Criterion ?? new();

        // A layout that presses too hard may be the search's best, but it is never offered as a result.
        Standing? best = criterion.MaxContactForce > 0 && progress.Best?.Measures?.MaxContactForce > criterion.MaxContactForce ? null : progress.Best;
        string[] layout = [.. Started.HoleIdsOf(best?.Holes)];
        bool meetsTolerance = best?.Measures?.MaxGap <= criterion.Tolerance;
        return new Run
        {
            RunId = RunId,
            Spec = Started.Spec,
            State = State,
            JointName = Started.JointName,
            Caller = Started.Caller,
            StartTime = First.Event.Time,
            EndTime = HasEnded ? Head.Event.Time : null,
            Layout = { layout },
            Measures = best?.Measures,
            MeetsTolerance = meetsTolerance,
            MeetsTarget = meetsTolerance || best?.Measures?.DefectProbability <= Started.Spec?.TargetDefectProbability + 1e-15,
            Added = { layout.Except(Started.Spec?.Required ?? []) },
            Curve = { progress.Curve },
            Findings = finished.Findings,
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
