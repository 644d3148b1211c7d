using FixtureMesh.Domain;
using FixtureMesh.Wire;

namespace FixtureMesh.Wording;

/// <summary>Puts an inspection's verdict into words, once for every output. It decides nothing.</summary>
public static class InspectionText
{
    /// <summary>With fewer failing aircraft, a share of them would say more than is known.</summary>
    private const int LeastForAShare = 20;

    /// <summary>In mm. Readings in inches that are taken for mm are all below it.</summary>
    private const double ThinnestBlade = 0.02;

    /// <summary>Adds the assessment and the texts to a stored record, and returns it.</summary>
    public static V1.Inspection Worded(V1.Inspection inspection)
    {
        V1.InspectionFindings found = inspection.Findings;
        Target target = inspection.Spec.ToUncheckedTarget();
        var gauge = new Gauge(target.Criterion.Tolerance);
        var judged = new Assessment(found.Cause.ToCause(), target, Measures: null);
        V1.Assessment worded = inspection.Assessment = Assessments.Lead(judged, SummaryOf(judged, found, gauge));
        worded.Target = MeasureText.Of(target);
        worded.Uncertainty =
            $"{UncertaintyText.Of(target.Assurance)}; each reading {inspection.Request.ReadingUncertainty:G6} mm";
        worded.Conformance = ProbabilityOf(found);
        worded.Warnings.AddRange(WarningsOf(judged, found));
        inspection.ReadingTexts.AddRange(inspection.Request.Readings.Zip(
            found.Readings, (given, reading) => ReadingTexts.Of(given, reading, gauge)));
        string doubt = found.Weighing is { Explained: true, Suspect: false } ? "perhaps " : "";
        inspection.FaultTexts.AddRange(found.Weighing.Faults.Select(fault => doubt + FaultOf(fault, found)));
        inspection.WantsFollowUp = judged.Verdict == Verdict.Fail && target.Assurance is not null
            && found.Weighing.Explained && found.Standing.Count == 0
            && judged.Cause is not (VerdictCause.FastenerSuspected or VerdictCause.ReadingsUnexplained);
        inspection.Remedy = RemedyOf(inspection);
        return inspection;
    }

    /// <summary>How many of the aircraft that fail would show it at the inspection points.</summary>
    public static string Catch(V1.InspectionPlan? plan)
    {
        if (plan is null)
            return "";
        if (plan.Points.Count == 0)
            return "no inspection point was chosen: a gauge reaches no place at which the tolerance applies";
        string points = Words.Count(plan.Points.Count, "inspection point");
        string all = $"{plan.Draws:N0} simulated aircraft";
        if (plan.Failing == 0)
            return $"{points}, where the gap comes nearest to the tolerance; none of {all} fails";
        string caught = plan.Failing < LeastForAShare ? $"{plan.Caught}" : $"{100 * plan.Caught / plan.Failing}%";
        return $"of {all}, {plan.Failing:N0} fail; {points} would catch {caught} of those";
    }

    /// <summary>The line that stands with a run's verdict.</summary>
    internal static string OfRun(V1.Run run)
    {
        string follows = run.Spec.After.Length > 0
            ? $"this run follows {run.Spec.After}. Its probability allows for those readings, and its predicted gap "
                + "does not"
            : "";
        if (run.Inspection is not { InspectionId.Length: > 0 } latest)
            return follows;
        string earlier = latest.EarlierFailures > 0 ? $", after {latest.EarlierFailures} that failed" : "";
        string built = $"{latest.Verdict.Word()} as built, in {latest.InspectionId}{earlier}";
        return follows.Length > 0 ? $"{built}; {follows}" : built;
    }

    /// <summary>A follow-up adds to the fasteners of the plan, and cannot make up for one that is missing.</summary>
    internal static IEnumerable<string> WarningsOfRun(V1.Run run)
    {
        if (run.Spec.Observed.LastOrDefault() is not { Doubted: var holes })
            yield break;
        string doubted = holes.Count > 0 ? $". The readings cast doubt on {Words.Some(holes)}" : "";
        yield return $"this run holds only if all the earlier fasteners are there and tight; check them first{doubted}";
    }

    /// <summary>Null unless an inspection is the cause of a run's verdict.</summary>
    internal static string? SummaryOfRun(VerdictCause cause, V1.Run run) => cause switch
    {
        VerdictCause.FailedInspection => $"the aircraft failed its inspection: {run.Inspection.Summary}",
        VerdictCause.ReadingOverTolerance =>
            $"a reading of {run.Spec.After} is over the tolerance, and this layout adds no fastener",
        VerdictCause.ReadingsUnexplained =>
            $"the model cannot explain the readings of {run.Spec.After}, so it cannot say what would mend the aircraft",
        _ => null,
    };

    private static string SummaryOf(Assessment judged, V1.InspectionFindings found, Gauge gauge) => judged.Cause switch
    {
        VerdictCause.ReadingOverTolerance => Over(found, gauge),
        VerdictCause.ReadingsUnexplained => $"{Unexplained(judged)}, so the model gives no PASS",
        VerdictCause.ConfidenceMissed =>
            "no reading is over the tolerance, but the whole joint is only shown to meet its "
            + $"target with a probability of {UncertaintyText.AtLeast(found.Conformance?.Low ?? 0)}, and "
            + $"{Words.Percent(judged.Target.Assurance?.Confidence ?? 1)} is needed",
        VerdictCause.FastenerSuspected =>
            "no reading is over the tolerance, but the readings cast doubt on "
            + (found.Doubted.Count > 0 ? $"the fastener in {Words.Some(found.Doubted)}" : "the fasteners"),
        VerdictCause.NotReadAgain => "no reading is over the tolerance, but the aircraft failed before, and "
            + $"{Words.Some(found.Standing.Select(old => ReadingTexts.Name(old.Site)))} must be read again",
        VerdictCause.Met => "no reading is over the tolerance, and given the readings the model meets the target",
        _ => $"no reading is over the tolerance, but in the model {Assessments.SummaryOf(judged, "")}",
    };

    private static string RemedyOf(V1.Inspection inspection) => inspection switch
    {
        { Assessment.Verdict: V1.RunVerdict.Pass } => "",
        { Findings: { Cause: V1.VerdictCause.ReadingsUnexplained, Weighing.Explained: true } } =>
            $"this run follows {inspection.Spec.After}, whose readings were not explained; settle that one first",
        { Findings.Cause: V1.VerdictCause.FastenerSuspected } =>
            "check those fasteners by hand, mend them, and inspect again, naming them as checked",
        { WantsFollowUp: true, Findings.Weighing.Faults.Count: > 0 } =>
            "first check that fastener. If it is sound, a follow-up finds the fasteners to add",
        { WantsFollowUp: true } =>
            "first check that every fastener is in place and tight. Then a follow-up finds the fasteners to add",
        { Findings.Standing.Count: > 0 } => "inspect again, with the places that were read when the aircraft failed",
        _ when inspection.Spec.ToUncheckedAssurance() is null =>
            "run this layout again with an uncertainty, and inspect that run; a follow-up can then add fasteners",
        _ => "check the fasteners and the readings, mend what is wrong, and inspect this run again. If nothing is "
            + "wrong, measure the whole gap with the fasteners in place, and plan from that",
    };

    private static string Unexplained(Assessment judged) => judged.Target.Assurance is null
        ? "the readings differ from the prediction, which allows for no error"
        : "the readings cannot be explained within the stated uncertainty";

    private static string Over(V1.InspectionFindings found, Gauge gauge)
    {
        V1.JudgedReading[] own = [.. found.Readings.Where(reading => reading.OverTolerance)];
        IEnumerable<V1.JudgedReading> over = own.Length > 0 ? own : found.Standing.Where(old => old.OverTolerance);
        V1.JudgedReading widest = over.MaxBy(each => each.Reading.Gap)!;
        string gap = $"{ReadingTexts.Found(widest.Reading, gauge)} at {ReadingTexts.Name(widest.Site)}";
        return own.Length switch
        {
            0 => $"an earlier inspection read {gap}, which is over the tolerance, and that place was not read again",
            1 => $"a reading is over the tolerance: {gap}",
            _ => $"{own.Length} readings are over the tolerance, up to {gap}",
        };
    }

    private static string ProbabilityOf(V1.InspectionFindings found) => found switch
    {
        { Conformance: null } => "",
        { Weighing.Explained: false } => "not known, since the model does not fit the readings",
        _ => $"given the readings, {UncertaintyText.Of(found.Conformance)}",
    };

    private static IEnumerable<string> WarningsOf(Assessment judged, V1.InspectionFindings found)
    {
        if (!found.Weighing.Explained && judged.Cause != VerdictCause.ReadingsUnexplained)
            yield return Unexplained(judged);
        if (found.Weighing is { Explained: false, Faults.Count: 0 })
            yield return "no single missing or loose fastener, and no single wrong reading, explains the readings";
        if (found.Readings.Max(each => each.Reading.Gap) is > 0 and < ThinnestBlade)
            yield return $"every reading is under {ThinnestBlade} mm, which few gauges can show; check their unit";
        if (judged.Verdict == Verdict.Pass && found.Weighing.Unseen.Count > 0)
        {
            yield return "this PASS assumes that every fastener is in place and tight. The readings would not show it "
                + $"if one of these were missing, so check them by hand: {Words.Some(found.Weighing.Unseen)}";
        }

        if (found.UnreadPoints > 0)
            yield return $"no reading settles {found.UnreadPoints} of the run's inspection points";
        if (found.EarlierFailures > 0 && judged.Verdict == Verdict.Pass)
        {
            yield return $"{Words.Count(found.EarlierFailures, "earlier inspection")} of this run failed. This verdict "
                + "uses only the new readings, so it holds only if the cause was mended";
        }
    }

    private static string FaultOf(V1.LikelyFault fault, V1.InspectionFindings found) => fault.Kind switch
    {
        V1.FaultKind.MissingFastener => $"the fastener in hole {fault.Hole} is missing, or does not pull at all",
        V1.FaultKind.LooseFastener =>
            $"the fastener in hole {fault.Hole} is loose, with about {Words.Percent(fault.ForceShare)} of its force",
        V1.FaultKind.WeakFasteners =>
            $"all the fasteners have only about {Words.Percent(fault.ForceShare)} of their force; check the wrench",
        _ => $"the reading at node {found.Readings.ElementAtOrDefault(fault.Reading)?.Site.Node.Id} is wrong, "
            + "or a chip or a burr lies there",
    };
}
