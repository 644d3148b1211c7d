using System.Text.Json;
using FixtureMesh.Cli.Features.Drilling;
using FixtureMesh.Cli.Features.DrillPlans;
using FixtureMesh.Cli.Features.Inspecting;
using FixtureMesh.Cli.Features.Records;
using FixtureMesh.Cli.Features.Sequences;
using FixtureMesh.Cli.Features.Shims;
using FixtureMesh.Cli.Features.Straining;
using FixtureMesh.Cli.Features.Templates;
using FixtureMesh.Cli.Features.Uncertain;
using FixtureMesh.V1;
using FixtureMesh.Wire;
using Google.Protobuf;

namespace FixtureMesh.Cli.Output;

/// <summary>The JSON fields of layouts and runs. Programs depend on these names.</summary>
internal static class ResultJson
{
    /// <summary>By index. A list of layouts writes each name very many times.</summary>
    private static readonly JsonEncodedText[] MeasureNames =
        [.. Domain.Measure.All.Select(measure => JsonEncodedText.Encode(measure.Name))];

    public static void WriteLayout(this Utf8JsonWriter json, IEnumerable<string> holes, Measures? measures)
    {
        json.WriteStrings("layout", holes);
        json.WriteMeasures(measures);
        json.WriteBoolean("meetsTolerance", measures.MeetsTolerance());
    }

    public static void WriteMeasures(this Utf8JsonWriter json, Measures? measures) =>
        json.WriteMeasures(measures.ToMeasures());

    /// <summary>A basic measure that is missing is null, and any other is left out.</summary>
    public static void WriteMeasures(this Utf8JsonWriter json, in Domain.Measures measures)
    {
        for (int index = 0; index < MeasureNames.Length; index++)
        {
            Domain.Measure measure = Domain.Measure.All[index];
            if (measures.Has(measure))
                json.WriteOptional(MeasureNames[index], measures[measure]);
            else if (index < Domain.Measure.Basic.Count)
                json.WriteNull(MeasureNames[index]);
        }
    }

    public static void WriteRun(this Utf8JsonWriter json, Run run)
    {
        json.WriteVerdict(run.Assessment);
        json.WriteString("runId", run.RunId);
        json.WriteString("state", Names.Of(run.State));
        json.WriteStrings("layout", run.Layout);
        json.WriteMeasures(run.Measures);
        json.WriteBoolean("meetsTolerance", run.DrillPlan is null ? run.Measures.MeetsTolerance() : run.MeetsTolerance);
        json.WriteDrillPlan(run.DrillPlan);
        json.WriteSequence(run.Sequence, run.Measures);
        json.WriteBoolean("meetsTarget", run.MeetsTarget);
        json.WriteStrings("added", run.Added);
        json.WriteBoolean("provenOptimal", run.ProvenOptimal);
        json.WriteOutcome(run.Outcome, run.Obstacles, run.NeedsShim);
        json.WriteFewestWithout(run.FewestWithout);
        json.WriteNumber("startMaxGap", run.StartMaxGap);
        json.WriteNumber("solves", run.Solves);
        json.WriteNumber("iterations", run.Iterations);
        json.WriteNumber("elapsedSeconds", run.ElapsedSeconds);
        json.WriteString("stopReason", run.StopReason == StopReason.Unspecified ? null : Names.Of(run.StopReason));
        json.WriteTextOrNull("error", run.Error);
        json.WriteBoolean("damaged", run.Damaged);
        json.WriteNumber("leg", run.Leg);
        json.WriteNumber("methodVersion", run.MethodVersion);
        json.WriteString("jointName", run.JointName);
        json.WriteString("caller", run.Caller);
        json.WriteTime("startTime", run.StartTime);
        json.WriteTime("endTime", run.EndTime);
        json.WriteUse(run.Spec.Template);
        json.WriteStrings("templateDepartures", run.TemplateDepartures);
        json.WriteRetirement(run.Retirement);
        json.WriteTextOrNull("cancelledBy", run.CancelledBy);
        json.WriteTextOrNull("baseModelId", run.BaseModelId);
        json.WriteLabels(run.Spec.Labels);
        json.WriteString("headHash", run.HeadHash);
        json.WriteSignature(run.Signature, run.SigningKeyId);
        json.WriteObjects("curve", run.Curve, point =>
        {
            json.WriteNumber("fasteners", point.Fasteners);
            json.WriteMeasures(point.Measures);
            if (Domain.Chance.At(point.Value) is double shown)
                json.WriteNumber("probabilityShown", shown);
        });
        json.WriteFindings(run.Findings);
        json.WriteShimAdvice(run.ShimAdvice);
        json.WriteLatest(run.Inspection);
        json.WriteSpec(run.Spec);
        json.WriteGaps(run.Gaps);
        json.WriteScans(run.Scans);
        json.WriteStrings("measurementWarnings", run.MeasurementWarnings);
    }

    public static void WriteLabels(this Utf8JsonWriter json, IDictionary<string, string> labels) =>
        json.WriteObject("labels", () =>
        {
            foreach ((string key, string value) in Labels.InOrder(labels))
                json.WriteString(key, value);
        });

    public static void WriteSignature(this Utf8JsonWriter json, ByteString signature, string keyId)
    {
        json.WriteString("signature", signature.IsEmpty ? null : signature.ToBase64());
        json.WriteString("signingKeyId", signature.IsEmpty ? null : keyId);
    }

    public static void WriteScans(this Utf8JsonWriter json, IEnumerable<FittedScan> scans) =>
        json.WriteObjects("scans", scans, scan =>
        {
            json.WriteNumber("sample", scan.Sample);
            json.WriteNumber("interfaceIndex", scan.InterfaceIndex);
            json.WriteString("arrayId", scan.ArrayId);
            json.WriteNumber("points", scan.Points);
            json.WriteNumber("residual", scan.Residual);
            json.WriteOptional("leftOutError", scan.HasLeftOutError ? scan.LeftOutError : null);
            json.WriteNumber("farthestNode", scan.FarthestNode);
            json.WriteNumber("outliers", scan.Outliers);
            json.WriteStrings("warnings", scan.Warnings);
        });

    public static void WriteOutcome(
        this Utf8JsonWriter json, Outcome outcome, IEnumerable<ShopRule> obstacles, bool needsShim)
    {
        json.WriteString("outcome", outcome == Outcome.Unspecified ? null : Names.Of(outcome));
        json.WriteStrings("obstacles", obstacles.Select(rule => Names.Of(rule)));
        json.WriteBoolean("needsShim", needsShim);
    }

    public static void WriteFindings(this Utf8JsonWriter json, Findings? findings)
    {
        if (findings?.HoldOut is { } held)
        {
            json.WriteObject("holdOut", () =>
            {
                json.WriteNumber("samples", held.Samples);
                json.WriteMeasures(held.Measures);
                json.WriteNumber("failureRateLow", held.FailureRateLow);
                json.WriteNumber("failureRateHigh", held.FailureRateHigh);
                json.WriteBoolean("overfitted", held.Overfitted);
                json.WriteOptional("pValue", held.HasPValue ? held.PValue : null);
                json.WriteWorst("worst", held.Worst);
                json.WriteConformance(held.Conformance);
            });
        }

        json.WriteConformance(findings?.Conformance);
        json.WriteErrorCosts(findings);
        json.WriteLoading(findings?.Loading);
        json.WritePlan(findings?.Inspection);
        if (findings is { HasMaxDrillingGap: true })
            json.WriteTextOrNull("worstHole", findings.WorstHole);
        json.WriteWorst("worst", findings?.Worst);
        if (findings?.Bottleneck is { } bottleneck)
        {
            json.WriteObject("bottleneck", () =>
            {
                json.WriteNumber("radius", bottleneck.Radius);
                json.WriteNumber("gapElsewhere", bottleneck.GapElsewhere);
                json.WriteNumber("typicalGap", bottleneck.TypicalGap);
            });
        }

        json.WriteStrings("slack", findings?.Slack ?? []);
        json.WriteOptional("openNodeCount", findings?.OpenNodeCount);
        json.WriteObjects("openNodes", findings?.OpenNodes ?? [], open => json.WriteNodeGap(open.Node, open.Gap));
    }

    public static void WriteNodeGap(this Utf8JsonWriter json, Node node, double gap)
    {
        json.WriteString("node", node.Id);
        json.WriteNumber("x", node.PlaceOrOwn().X);
        json.WriteNumber("y", node.PlaceOrOwn().Y);
        json.WriteNumber("z", node.PlaceOrOwn().Z);
        json.WriteNumber("gap", gap);
    }

    public static void WriteSpec(this Utf8JsonWriter json, RunSpec spec) => json.WriteObject("spec", () =>
    {
        json.WriteString("modelId", spec.ModelId);
        json.WriteNumber("fasteners", spec.Fasteners);
        json.WriteString("method", spec.Method);
        json.WriteString("objective", Names.Of(spec.Criterion?.Objective ?? default));
        json.WriteOptional("tolerance", spec.Criterion?.Tolerance);
        json.WriteBoolean("minFasteners", spec.MinFasteners);
        json.WriteNumber("targetDefectProbability", spec.TargetDefectProbability);
        json.WriteNumber("holdOut", spec.HoldOut);
        json.WriteStrings("required", spec.Required);
        json.WriteStrings("forbidden", spec.Forbidden);
        json.WriteNumber("minSpacing", spec.MinSpacing);
        json.WriteOptional("maxContactForce", OrNull(spec.Criterion?.MaxContactForce ?? 0));
        json.WriteOptional("drillThrust", spec.Criterion.Drills() ? spec.Criterion!.DrillThrust : null);
        json.WriteOptional("pressureFoot", OrNull(spec.Criterion?.PressureFoot ?? 0));
        json.WriteStrings("allowed", spec.Allowed);
        json.WriteProtection(spec.Criterion ?? new());
        json.WritePlanSpec(spec.DrillPlan);
        json.WriteUncertainty(spec.Uncertainty);
        json.WriteOptional("confidence", spec.HasConfidence ? spec.Confidence : null);
        json.WriteOptional("inspectionPoints", OrNull(spec.InspectionPoints));
        json.WriteTextOrNull("after", spec.After);
        json.WriteUse(spec.Template);
        json.WriteOptional("steps", OrNull(spec.Steps));
        json.WriteNumber("seed", spec.Seed);
        json.WriteStrings("start", spec.Start);
        json.WriteOptional("maxSolves", OrNull(spec.MaxSolves));
        json.WriteOptional("timeLimitSeconds", OrNull(spec.TimeLimitSeconds));
        json.WriteOptional("range", OrNull(spec.Range));
        json.WriteString("growth", spec.Growth == Growth.Unspecified ? null : Names.Of(spec.Growth));
        json.WriteLabels(spec.Labels);
    });

    private static void WriteProtection(this Utf8JsonWriter json, Criterion criterion)
    {
        json.WriteBoolean("strain", criterion.Strain);
        json.WriteOptional("maxStrain", OrNull(criterion.MaxStrain));
        json.WritePartLimits(criterion);
        json.WriteOptional("maxPressure", OrNull(criterion.MaxPressure));
        json.WriteOptional("checkForce", OrNull(criterion.CheckForce));
        json.WriteOptional("maxPullUp", OrNull(criterion.MaxPullUp));
        json.WriteOptional("liquidShim", OrNull(criterion.LiquidShim));
    }

    private static double? OrNull(double value) => value > 0 ? value : null;
}
