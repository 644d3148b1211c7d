using System.Text.Json;
using FixtureMesh.V1;
using FixtureMesh.Wording;

namespace FixtureMesh.Cli.Output;

/// <summary>The verdict that leads a result, for people and for programs.</summary>
internal static class VerdictText
{
    public const string NotChecked = "not checked here; 'verify' says whether it is intact";

    /// <summary>Names a field of the request as the command line does.</summary>
    public static string Option(string field) => "--" + field;

    /// <param name="record">Whether the record is intact, which is another question.</param>
    public static IEnumerable<(string, string)> Facts(Assessment assessment, string record) =>
        [(assessment.Word(), assessment.Summary), ("Record", record), .. assessment.Lines()];

    public static IEnumerable<(string, string)> Facts(Run run, string record = NotChecked) =>
        Facts(
            run.Measures is null ? run.Assessment : new(run.Assessment) { Proof = Proofs.Of(run, Option) }, record);

    /// <summary>The least that stands with a verdict: its margin, and what it allows for.</summary>
    public static IEnumerable<(string, string)> Caveats(Assessment assessment)
    {
        (string Label, string Text)[] lines =
        [
            ("Margin", assessment.MarginText), ("Probability", assessment.Conformance),
            ("Uncertainty", assessment.Uncertainty),
        ];
        return lines.Where(line => line.Text.Length > 0);
    }

    public static IEnumerable<(string, string)> OfBrokenRecord(string problem) =>
        [("NO VERDICT", "the record does not verify, so its result is not shown"), ("Record", $"NOT VALID: {problem}")];

    public static void WriteVerdict(this Utf8JsonWriter json, Assessment? assessment)
    {
        bool isOpen = assessment is null or { Verdict: RunVerdict.Unspecified };
        json.WriteString("verdict", isOpen ? null : assessment!.Word());
        if (assessment is null)
            return;
        json.WriteObject("assessment", () =>
        {
            json.WriteString("cause", assessment.Cause == VerdictCause.Unspecified ? null : Names.Of(assessment.Cause));
            json.WriteString("summary", assessment.Summary);
            json.WriteString("gaps", assessment.Gaps);
            json.WriteString("target", assessment.Target);
            json.WriteString("measured", assessment.Measured);
            json.WriteOptional("margin", assessment.HasMargin ? assessment.Margin : null);
            json.WriteString("uncertainty", assessment.Uncertainty);
            json.WriteString("conformance", assessment.Conformance);
            json.WriteString("costliestError", assessment.CostliestError);
            json.WriteString("inspection", assessment.Inspection);
            json.WriteString("inspectionPoints", assessment.InspectionPoints);
            json.WriteString("worst", assessment.Worst);
            json.WriteString("elsewhere", assessment.Elsewhere);
            json.WriteString("holdOut", assessment.HoldOut);
            json.WriteString("proof", assessment.Proof);
            json.WriteString("remedy", assessment.Remedy);
            json.WriteString("template", assessment.Template);
            json.WriteString("shims", assessment.Shims);
            json.WriteStrings("strains", assessment.Strains);
            json.WriteStrings("warnings", assessment.Warnings);
        });
    }

    public static void WriteWorst(this Utf8JsonWriter json, string name, WorstGap? worst)
    {
        if (worst is null)
            return;
        json.WriteObject(name, () =>
        {
            json.WriteNodeGap(worst.Node, worst.Gap);
            json.WriteString("sample", worst.Sample);
            json.WriteString("hole", worst.Hole);
            json.WriteTextOrNull("between", worst.Between);
        });
    }
}
