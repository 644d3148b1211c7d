using FixtureMesh.Cli.Output;
using FixtureMesh.Sdk;
using FixtureMesh.V1;
using FixtureMesh.Wording;

namespace FixtureMesh.Cli.Features.Inspecting;

/// <summary>Inspections and inspection points, for people.</summary>
internal static class InspectionOutput
{
    public static async Task<Inspection> InspectionAsync(
        this FixtureMeshClient client, string id, CancellationToken cancellation) =>
        (await client.Inspections.GetInspectionAsync(new() { InspectionId = id }, cancellationToken: cancellation))
        .Inspection;

    public static IEnumerable<(string, string)> PointFacts(Run run) =>
        run.Assessment.PointTexts.Select(
            (point, at) => ($"Point {at + 1}", $"{point.Place}: expect {point.Predicted}"));

    public static void Print(Inspection inspection, Terminal terminal)
    {
        string command = inspection.WantsFollowUp
            ? $": fixturemesh optimize --after {inspection.InspectionId} --min-fasteners"
            : "";
        string reader = inspection.Request.Inspector.Length > 0 ? $"read by {inspection.Request.Inspector}, " : "";
        IEnumerable<(string Label, string Text)> facts =
        [
            (inspection.Assessment.Word(), inspection.Assessment.Summary),
            .. inspection.FaultTexts.Select((fault, index) => (index == 0 ? "Check first" : "Or", fault)),
            ("What to do", inspection.Remedy + command),
            .. inspection.Assessment.Lines(),
            ("Inspection", $"{inspection.InspectionId}, {reader}stored by {inspection.Caller} on "
                + $"{inspection.Time.ToDateTime():yyyy-MM-dd HH:mm} UTC"),
            ("Checked by hand", string.Join(',', inspection.Request.Checked)),
            .. ResultText.LabelFacts(inspection.Spec.Labels),
            ("Receipt", inspection.Hash),
            ("Signature", inspection.Signature.ToBase64()),
        ];
        terminal.WriteFacts(facts.Where(fact => fact.Text.Length > 0));
        terminal.WriteLine();
        terminal.WriteTable(
            ["Place", "Predicted", "Found", "Remark"],
            inspection.ReadingTexts.Select(text => new[] { text.Place, text.Predicted, text.Found, text.Remark }));
    }
}
