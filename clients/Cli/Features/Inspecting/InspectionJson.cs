using System.Text.Json;
using FixtureMesh.Cli.Features.Uncertain;
using FixtureMesh.Cli.Output;
using FixtureMesh.V1;
using FixtureMesh.Wording;

namespace FixtureMesh.Cli.Features.Inspecting;

/// <summary>The JSON fields of inspections and inspection points. Programs depend on these names.</summary>
internal static class InspectionJson
{
    public static void WritePlan(this Utf8JsonWriter json, InspectionPlan? plan)
    {
        if (plan is null)
            return;
        json.WriteObjects("inspectionPoints", plan.Points.Index(), point =>
        {
            json.WriteNumber("point", point.Index + 1);
            WriteSite(json, point.Item.Site, point.Item.Predicted);
        });
        json.WriteObject("inspectionCatch", () =>
        {
            json.WriteOptional("share", plan.Failing > 0 ? (double)plan.Caught / plan.Failing : null);
            json.WriteNumber("draws", plan.Draws);
            json.WriteNumber("failing", plan.Failing);
            json.WriteNumber("caught", plan.Caught);
        });
    }

    public static void WriteLatest(this Utf8JsonWriter json, LatestInspection? latest)
    {
        if (latest is null)
            return;
        json.WriteObject("inspection", () =>
        {
            json.WriteTextOrNull("inspectionId", latest.InspectionId);
            json.WriteString("verdict", latest.Verdict.Word());
            json.WriteString("summary", latest.Summary);
            json.WriteNumber("earlierFailures", latest.EarlierFailures);
        });
    }

    public static void WriteReceipts(this Utf8JsonWriter json, IDictionary<string, string> hashes) =>
        json.WriteObjects("inspections", hashes.OrderBy(each => each.Key.Length).ThenBy(each => each.Key), inspection =>
        {
            json.WriteString("inspectionId", inspection.Key);
            json.WriteString("hash", inspection.Value);
        });

    public static void WriteInspection(this Utf8JsonWriter json, Inspection inspection)
    {
        InspectionFindings found = inspection.Findings;
        json.WriteVerdict(inspection.Assessment);
        json.WriteString("inspectionId", inspection.InspectionId);
        json.WriteString("runId", inspection.Request.RunId);
        json.WriteConformance(found.Conformance);
        json.WriteBoolean("explained", found.Weighing.Explained);
        json.WriteStrings("checked", inspection.Request.Checked);
        json.WriteStrings("doubtedFasteners", found.Doubted);
        json.WriteStrings("unseenFasteners", found.Weighing.Unseen);
        json.WriteNumber("plausibility", found.Weighing.Plausibility);
        json.WriteObjects("likelyCauses", found.Weighing.Faults.Zip(inspection.FaultTexts), fault =>
            WriteFault(json, fault.First, fault.Second));
        json.WriteTextOrNull("remedy", inspection.Remedy);
        json.WriteObjects("readings", found.Readings, reading => WriteReading(json, reading));
        json.WriteObjects("standing", found.Standing, reading => WriteReading(json, reading));
        json.WriteNumber("readingUncertainty", inspection.Request.ReadingUncertainty);
        json.WriteTextOrNull("source", inspection.Request.Source);
        json.WriteTextOrNull("inspector", inspection.Request.Inspector);
        json.WriteString("caller", inspection.Caller);
        json.WriteString("time", inspection.Time.ToDateTime().ToString("O"));
        json.WriteLabels(inspection.Spec.Labels);
        json.WriteString("runHeadHash", inspection.RunHeadHash);
        json.WriteString("hash", inspection.Hash);
        json.WriteSignature(inspection.Signature, inspection.SigningKeyId);
    }

    private static void WriteFault(Utf8JsonWriter json, LikelyFault fault, string text)
    {
        json.WriteString("kind", Names.Of(fault.Kind));
        json.WriteTextOrNull("hole", fault.Hole);
        json.WriteOptional("forceShare", fault.ForceShare > 0 ? fault.ForceShare : null);
        json.WriteOptional("reading", fault.Kind == FaultKind.WrongReading ? fault.Reading : null);
        json.WriteString("text", text);
    }

    private static void WriteReading(Utf8JsonWriter json, JudgedReading judged)
    {
        WriteSite(json, judged.Site, judged.Predicted);
        json.WriteNumber("gap", judged.Reading.Gap);
        json.WriteString("bound", judged.Reading.Bound == Bound.Unspecified ? null : Names.Of(judged.Reading.Bound));
        json.WriteBoolean("overTolerance", judged.OverTolerance);
    }

    private static void WriteSite(Utf8JsonWriter json, GaugeSite site, PredictedGap predicted)
    {
        Vector place = site.Place;
        json.WriteString("node", site.Node.Id);
        json.WriteNumber("x", place.X);
        json.WriteNumber("y", place.Y);
        json.WriteNumber("z", place.Z);
        json.WriteNumber("nodeDistance", site.NodeDistance);
        json.WriteString("hole", site.Hole);
        json.WriteNumber("holeDistance", site.HoleDistance);
        json.WriteTextOrNull("between", site.Between);
        json.WriteNumber("predicted", predicted.Mean);
        json.WriteNumber("low", predicted.Low);
        json.WriteNumber("high", predicted.High);
    }
}
