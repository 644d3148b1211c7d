using FixtureMesh.History.Runs;
using FixtureMesh.Optimizer.DrillPlans;
using FixtureMesh.Optimizer.Findings;
using FixtureMesh.Optimizer.Listing;
using FixtureMesh.V1;
using FixtureMesh.Wire;
using FixtureMesh.Wording;
using Google.Protobuf;

namespace FixtureMesh.Optimizer.Runs;

/// <summary>A run as callers see it. All of it comes from the first event and the latest.</summary>
internal static class RunViews
{
    public static Run ToRun(this ListedRun listed) => listed switch
    {
        { Run: RunSnapshot run } => run.ToRun(),
        { Damage: "", Brief: Run retired } => retired.Clone(),
        _ => DamagedRun(listed),
    };

    public static Run ToRun(this RunSnapshot run)
    {
        (RunEvent head, RunSpec spec) = (run.Head.Event, run.Started.Spec ?? new());
        (Progress progress, RunFinished finished) = (head.Progress ?? new(), head.Finished ?? new());

        // A layout that exceeds a limit may be the search's best, but it is never offered as a result.
        var violations = new ViolationViews(spec);
        Standing? best = violations.At(progress.Best?.Value ?? 0) is null ? progress.Best : null;
        string[] layout = [.. run.Started.LayoutOf(best)];
        Domain.Target target = spec.ToUncheckedTarget();
        Domain.Measures measures = (best?.Measures ?? progress.DrillPlan?.Measures).ToMeasures();
        IList<string> inPlace = spec.StepsInPlace(run.Started.Gaps?.MeasuredWith ?? []);
        bool meetsTarget = target.IsMetBy(measures) && PlanViews.IsWhole(progress)
            && target.Assurance?.IsShownBy(finished.Findings?.Conformance.ToConformance()) != false;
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
            Measures = LoadingFinding.Completed(
                DrillingFinding.Completed(best?.Measures, finished.Findings), finished.Findings),
            MeetsTolerance = target.Criterion.Objective.Gap.IsClosedIn(measures) && PlanViews.IsWhole(progress),
            MeetsTarget = meetsTarget,
            Added = { layout.Except(inPlace.Count > 0 ? inPlace : spec.Required) },
            Scans = { run.Started.Scans },
            Curve = { progress.Curve.Select(violations.Of) },
            Findings = finished.Findings,
            DrillPlan = PlanViews.Of(run.Started, progress, finished.Findings?.DrillPlan),
            ProvenOptimal = finished.ProvenOptimal && !run.HasProofByRounding(),
            Outcome = OutcomeOf(run, meetsTarget),
            Obstacles = { finished.Obstacles },
            NeedsShim = finished.NeedsShim,
            FewestWithout = finished.FewestWithout,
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
            Gaps = run.Started.Gaps,
            RequestWarnings = { run.Started.RequestWarnings },
            TemplateDepartures = { DeparturesOf(run.Started, [.. run.Started.SequenceOf(best)]) },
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
            && !criterion.IsOpen(measures.MaxGap) && criterion.Limits.ViolationIn(measures.ToMeasures()) is null;
        return head.Progress.Curve.Any(point => point.Fasteners < best.Holes.Count && MeetsToday(point.Measures));
    }

    /// <summary>Gives a run the verdict that its other fields call for.</summary>
    public static Run Assessed(this Run run)
    {
        if (run.Retirement is not null)
            return AssessedWhileRetired(run);
        if (run.ToFacts().LeavesNothingToDrill)
            WithdrawClaims(run);
        run.Assessment = Assessments.Of(run);
        run.MeetsTarget &= run.Assessment.Cause is not
            (VerdictCause.FailedInspection or VerdictCause.ReadingOverTolerance or VerdictCause.ReadingsUnexplained);
        return run;
    }

    private static IEnumerable<string> DeparturesOf(RunStarted started, string[] sequence)
    {
        IList<string> approved = started.Spec?.Template?.Sequence ?? [];
        bool isReordered = sequence.Length > 0 && !sequence.Take(approved.Count).SequenceEqual(approved);
        return isReordered
            ? started.TemplateDepartures.Append("it does not begin with the approved steps, in their order")
            : started.TemplateDepartures;
    }

    /// <summary>It keeps what is known of its request, and nothing of its result.</summary>
    private static Run DamagedRun(ListedRun listed)
    {
        Run known = listed.First is { } first ? RunSummaries.Of(new RunSnapshot(first, first)) : listed.Brief ?? new();
        return Assessed(new Run(RunSummaries.RequestOf(known))
        {
            RunId = listed.RunId,
            State = RunState.Failed,
            Error = listed.Damage,
            Damaged = true,
        });
    }

    /// <summary>Too little is left to judge it again, but an inspection can still fail it.</summary>
    private static Run AssessedWhileRetired(Run run)
    {
        run.Assessment.Warnings.AddRange([.. run.Notices.Except(run.Assessment.Warnings)]);
        if (run.Inspection is not { Verdict: RunVerdict.Fail } failed)
            return run;

        (run.Assessment.Verdict, run.Assessment.Cause) = (RunVerdict.Fail, VerdictCause.FailedInspection);
        (run.Assessment.Summary, run.MeetsTarget) = (failed.Summary, false);
        return run;
    }

    /// <summary>The search saw a gap of 0, and recorded a success that is none.</summary>
    private static void WithdrawClaims(Run run)
    {
        (run.MeetsTolerance, run.MeetsTarget, run.ProvenOptimal) = (false, false, false);
        run.Outcome = run.Outcome == Outcome.Met ? Outcome.NotFound : run.Outcome;
    }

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
