using System.Text.RegularExpressions;
using FixtureMesh.Domain;
using FixtureMesh.Wire;
using FixtureMesh.Wording.Records;
using FixtureMesh.Wording.Warnings;

namespace FixtureMesh.Wording;

/// <summary>Puts the judge's answer into words, once for every output. It decides nothing.</summary>
public static partial class Assessments
{
    /// <param name="solvedSince">
    /// For a run that recorded no worst place: the findings that were solved for since.
    /// </param>
    /// <param name="corruption">Why the run's model must not be used, if that is known.</param>
    public static V1.Assessment Of(V1.Run run, V1.Findings? solvedSince = null, string? corruption = null)
    {
        Assessment judged = Judge.OfRun(run.ToFacts(solvedSince) with { IsModelCorrupt = corruption is not null });
        V1.Assessment worded = Lead(judged, corruption ?? SummaryOf(judged, run));
        if (run.Spec?.Criterion is null)
            return worded;

        worded.Target = MeasureText.Of(judged.Target) + MeasureText.Keeping(run.Spec.HoleRules());
        worded.Gaps = GapsText.Of(run.Gaps, run.Spec.Labels);
        worded.Template = RecordText.Of(run.Spec.Template, run.TemplateDepartures);
        worded.Uncertainty = UncertaintyText.Of(judged.Target.Assurance);
        worded.Warnings.AddRange([.. InspectionText.WarningsOfRun(run), .. RunWarnings.OfInputs(run)]);
        if (run.Spec.DrillPlan is not null)
            PlanAssessments.Complete(worded, judged, run);
        if (judged.Measures is not { } measures || run.Spec.DrillPlan is not null)
            return worded;
        string among = run.Spec.HoldOut > 0 ? $", {Words.OnTheSearched}" : "";
        worded.Measured = Reached(measures, judged, run.Layout.Count) + among;
        AddMargin(worded, judged);
        if (run.Spec.After.Length > 0 && worded.HasMargin)
            worded.MarginText += " on the aircraft as it was first measured";
        AddConformance(worded, judged, run.Findings);
        worded.CostliestError = UncertaintyText.Costliest(
            run.Findings, judged.Target.Criterion, run.FewestWithout, run.MeetsTarget ? run.Layout.Count : null);
        int searched = (run.Gaps?.Samples ?? 1) - run.Spec.HoldOut;
        AddProtection(worded, measures, solvedSince ?? run.Findings, searched);
        worded.Inspection = InspectionText.OfRun(run);
        worded.InspectionPoints = InspectionText.Catch(run.Findings?.Inspection);
        worded.PointTexts.AddRange(ReadingTexts.OfPoints(run));
        worded.Worst = WorstText.Of(run, solvedSince);
        worded.Elsewhere = WorstText.Elsewhere(run.Findings, judged.Target.Criterion);
        worded.Warnings.AddRange(RunWarnings.Of(run, solvedSince ?? run.Findings));
        worded.HoldOut = HoldOutText.Of(run, judged);
        worded.Proof = Proofs.Of(run, Proofs.InWords);
        return worded;
    }

    /// <summary>For a layout that was given, and so has no hold-out test and no proof.</summary>
    /// <param name="findings">Null if the server is too old to give any.</param>
    public static V1.Assessment Of(Assessment judged, Layout layout, V1.Joint joint, V1.Findings? findings)
    {
        Measures measures = judged.Measures ?? default;
        IEnumerable<string> breaches = judged.Breaches.Select(breach => BreachText.Of(breach, joint));
        V1.Assessment worded = Lead(judged, breaches.Any() ? string.Join("; ", breaches) : SummaryOf(judged, ""));
        ShopRule holeRules = judged.Target.HoleRules.Aggregate(ShopRule.None, (rules, rule) => rules | rule.Rule);
        worded.Target = MeasureText.Of(judged.Target) + MeasureText.Keeping(holeRules);
        worded.Measured = Reached(measures, judged, layout.Count);
        AddMargin(worded, judged);
        worded.Uncertainty = UncertaintyText.Of(judged.Target.Assurance);
        AddConformance(worded, judged, findings);
        worded.CostliestError = UncertaintyText.Costliest(findings, judged.Target.Criterion);
        AddProtection(worded, measures, findings, joint.Samples.Count);
        worded.Worst = findings is null ? "not known" : WorstText.Of(findings.Worst);
        worded.Gaps = GapsText.Of(V1.MeasurementLookups.GapsUsed(joint), new Dictionary<string, string>());
        worded.Warnings.AddRange(PartWarnings.Of(joint));
        worded.Warnings.AddRange(ShimText.OfMade(V1.MeasurementLookups.GapsUsed(joint)));
        worded.Warnings.AddRange(RunWarnings.OfFastenersInPlace(joint.MeasuredWith));
        worded.Warnings.AddRange(RunWarnings.Of(joint.Measurements));
        worded.Warnings.AddRange(RunWarnings.OfLayout(judged.Target, measures, findings ?? new()));
        return worded;
    }

    /// <summary>PASS or FAIL. A run that has not ended has neither.</summary>
    public static string Word(this V1.RunVerdict verdict) => verdict switch
    {
        V1.RunVerdict.Pass => "PASS",
        V1.RunVerdict.Fail => "FAIL",
        _ => "PENDING",
    };

    /// <inheritdoc cref="Word(V1.RunVerdict)"/>
    public static string Word(this V1.Assessment assessment) => assessment.Verdict.Word();

    /// <summary>What stands with the verdict.</summary>
    public static IEnumerable<(string Label, string Text)> Lines(this V1.Assessment assessment)
    {
        (string Label, string Text)[] lines =
        [
            ("Inspection", assessment.Inspection), ("Remedy", assessment.Remedy), ("Template", assessment.Template),
            ("Gaps", assessment.Gaps), ("Target", assessment.Target), ("Predicted", assessment.Measured),
            ("Shims", assessment.Shims), .. assessment.Strains.Select((line, at) => (at == 0 ? "Strain" : "", line)),
            ("Probability", assessment.Conformance), ("Uncertainty", assessment.Uncertainty),
            ("Main error", assessment.CostliestError),
            ("Worst place", assessment.Worst), ("Elsewhere", assessment.Elsewhere), ("Hold-out", assessment.HoldOut),
            ("Proof", assessment.Proof), ("Check", assessment.InspectionPoints),
            .. assessment.Warnings.Select(warning => ("Warning", warning)),
        ];
        return lines.Where(line => line.Text.Length > 0);
    }

    internal static V1.Assessment Lead(Assessment judged, string summary) =>
        new() { Verdict = judged.Verdict.ToWire(), Cause = judged.Cause.ToWire(), Summary = summary };

    private static string Reached(in Measures measures, Assessment judged, int fasteners)
    {
        string reached = MeasureText.Reached(measures, judged.Target.Criterion, judged.Margin is not null);
        return $"{reached}, with {Words.Count(fasteners, "fastener")}";
    }

    private static void AddProtection(V1.Assessment worded, in Measures measures, V1.Findings? findings, int samples)
    {
        worded.Shims = ShimText.Of(measures, samples, findings?.HoldOut?.Measures);
        worded.Strains.AddRange(StrainText.Lines(findings?.Loading, namesAircraft: samples > 1));
    }

    /// <summary>A PASS of a cloud says at once if one of its aircraft would not pass alone.</summary>
    private static void AddConformance(V1.Assessment worded, Assessment judged, V1.Findings? findings)
    {
        worded.Conformance = UncertaintyText.Of(findings?.Conformance, findings?.HoldOut?.Conformance);
        string? shortfall = ConformanceWarnings.Shortfall(findings, judged.Target.Assurance);
        if (shortfall is not null && judged.Verdict == Verdict.Pass)
            worded.Summary = $"the layout meets its target on the mean of the aircraft, but {shortfall}";
    }

    internal static void AddMargin(V1.Assessment worded, Assessment judged)
    {
        if (judged.Margin is not Margin margin)
            return;
        worded.Margin = margin.Millimetres;
        worded.MarginText = new Gauge(margin.Tolerance).Margin(margin.Gap, margin.IsKept);
    }

    private static string SummaryOf(Assessment judged, V1.Run run) => run.Spec?.DrillPlan is not null
        ? PlanAssessments.SummaryOf(judged, run)
        : InspectionText.SummaryOfRun(judged.Cause, run) ?? SummaryOf(judged, run.Error);

    /// <param name="noun">What was judged.</param>
    internal static string SummaryOf(Assessment judged, string error, string noun = "layout")
    {
        string meets = $"the {noun} meets its target";
        return judged.Cause switch
        {
            VerdictCause.NotEnded => "the run has not ended",
            VerdictCause.Met => meets,
            VerdictCause.MetOnHeldOutToo => $"{meets}, on the held-out aircraft too",
            VerdictCause.RecordUnreadable => "the run's record cannot be read",
            VerdictCause.RunFailed => $"the run failed: {RuleName().Replace(error, "the limit")}",
            VerdictCause.NoLayout => "the run ended before it had a layout that keeps the rules",
            VerdictCause.LimitExceeded => $"a {judged.Violation?.Limit.Measure.Noun()} is over its limit",
            VerdictCause.NothingToDrill => "every hole that is to be drilled holds a fastener, so the drill was not "
                + "tried; leave some of them free",
            VerdictCause.ConfidenceMissed => UncertaintyText.Missed(judged, noun),
            VerdictCause.ConfidenceNotTested =>
                $"{meets} as measured, but the run ended before its test with the errors",
            VerdictCause.MissedOnHeldOut => $"{meets} {Words.OnTheSearched}, but misses it on the held-out ones",
            VerdictCause.HoldOutNotTested => $"{meets} {Words.OnTheSearched}, but its hold-out test did not run",
            _ => $"the {noun} misses its target",
        };
    }

    [GeneratedRegex("^the rule max_[a-z_]+")]
    private static partial Regex RuleName();
}
