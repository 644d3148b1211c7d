using FixtureMesh.History.Runs;
using FixtureMesh.V1;
using FixtureMesh.Wire;
using Google.Protobuf;
using Target = FixtureMesh.Search.Engine.Target;

namespace FixtureMesh.Optimizer.Runs;

/// <summary>A run as callers see it. All of it comes from the first event and the latest.</summary>
internal static class RunViews
{
    public static Run ToRun(this ListedRun listed) => listed.Run?.ToRun() ?? Assessed(new Run
    {
        RunId = listed.RunId,
        Spec = new RunSpec(),
        State = RunState.Failed,
        Error = listed.Damage,
        Damaged = true,
    });

    public static Run ToRun(this RunSnapshot run)
    {
        (RunEvent head, RunSpec spec) = (run.Head.Event, run.Started.Spec ?? new());
        (Progress progress, RunFinished finished) = (head.Progress ?? new(), head.Finished ?? new());

        // A layout that presses too hard may be the search's best, but it is never offered as a result.
        bool pressesTooHard = spec.Criterion.ToUncheckedCriterion().IsPenalty(progress.Best?.Value ?? 0);
        Standing? best = pressesTooHard ? null : progress.Best;
        string[] layout = [.. run.Started.LayoutOf(best)];
        bool meetsTarget = best?.Measures is { } measures
            && Target.Allows(spec.TargetDefectProbability, measures.ToMeasures());
        return Assessed(new Run
        {
            RunId = run.RunId,
            Spec = spec,
            State = run.State,
            JointName = run.Started.JointName,
            Caller = run.Started.Caller,
            StartTime = run.First.Event.Time,
            EndTime = run.HasEnded ? head.Time : null,
            Layout = { layout },
            Sequence = { run.Started.SequenceOf(best) },
            Measures = WithDrilling(best?.Measures, finished.Findings),
            MeetsTolerance = best?.Measures.MeetsTolerance() == true,
            MeetsTarget = meetsTarget,
            Added = { layout.Except(spec.Required) },
            Scans = { run.Started.Scans },
            Curve = { progress.Curve },
            Findings = finished.Findings,
            ProvenOptimal = finished.ProvenOptimal && !run.HasProofByRounding(),
            Outcome = OutcomeOf(run, meetsTarget),
            Obstacles = { finished.Obstacles },
            NeedsShim = finished.NeedsShim,
            StartMaxGap = progress.StartMaxGap,
            Iterations = progress.Iterations,
            Solves = progress.Solves,
            ElapsedSeconds = progress.ElapsedSeconds,
            Leg = progress.Leg,
            MethodVersion = progress.MethodVersion,
            StopReason = finished.StopReason,
            Error = finished.Error,
            Events = head.Sequence + 1,
            HeadHash = run.Head.Hash,
            Signature = run.HasEnded ? run.Head.Sealed.Signature : ByteString.Empty,
            SigningKeyId = run.HasEnded ? Signatures.IdOf(head.Signer) : "",
            CancelledBy = finished.CancelledBy,
            BaseModelId = run.Started.BaseModelId,
            MeasurementWarnings = { run.Started.MeasurementWarnings },
        });
    }

    /// <summary>
    /// Format 1 had no slack, so it could rule out a count whose layout misses the tolerance by rounding alone.
    /// </summary>
    public static bool HasProofByRounding(this RunSnapshot run)
    {
        RunEvent head = run.Head.Event;
        if (head is not { FormatVersion: 1, Finished.ProvenOptimal: true, Progress.Best: { } best })
            return false;
        var criterion = (run.Started.Spec?.Criterion).ToUncheckedCriterion();
        bool MeetsToday(Measures? measures) => measures is not null
            && !criterion.IsOpen(measures.MaxGap) && !criterion.IsTooHard(measures.MaxContactForce);
        return head.Progress.Curve.Any(point => point.Fasteners < best.Holes.Count && MeetsToday(point.Measures));
    }

    /// <summary>Whether measures meet a request's target, within its limit on contact force.</summary>
    public static bool IsMetBy(this RunSpec spec, Measures measures) =>
        Target.Allows(spec.TargetDefectProbability, measures.ToMeasures())
        && !spec.Criterion.ToUncheckedCriterion().IsTooHard(measures.HardestPress());

    private static Run Assessed(Run run)
    {
        run.Assessment = Assessments.Of(run, run.Findings?.HoldOut?.Measures is { } held && run.Spec.IsMetBy(held));
        return run;
    }

    /// <summary>Under another objective, only the result is drilled, after the search.</summary>
    private static Measures? WithDrilling(Measures? measures, Findings? findings) =>
        measures is { HasMaxDrillingGap: false } && findings is { HasMaxDrillingGap: true }
            ? new Measures(measures) { MaxDrillingGap = findings.MaxDrillingGap }
            : measures;

    /// <summary>
    /// A run that was cancelled, or ended in format 1, has recorded none. It claims only what it found.
    /// </summary>
    private static Outcome OutcomeOf(RunSnapshot run, bool meetsTarget)
    {
        Outcome recorded = run.Head.Event.Finished?.Outcome ?? Outcome.Unspecified;
        if (recorded != Outcome.Unspecified || run.State is not (RunState.Finished or RunState.Cancelled))
            return recorded;
        return meetsTarget ? Outcome.Met : Outcome.NotFound;
    }
}
