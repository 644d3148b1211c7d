using System.Text.Json;
using FixtureMesh.Cli.Commands;
using FixtureMesh.Cli.Features.Uncertain;
using FixtureMesh.Cli.Output;
using FixtureMesh.Sdk;
using FixtureMesh.V1;

namespace FixtureMesh.Cli.Features.Inspecting;

internal sealed class AccuracyCommand : MeshCommand
{
    /// <summary>For people, the nodes that were read most often are listed.</summary>
    private const int MostNodes = 20;

    private readonly JointInput _joint = new();

    public AccuracyCommand(Terminal terminal)
        : base(
            "accuracy", "Compare a joint's predictions with all its inspections, and suggest its errors.", terminal) =>
        Add(_joint.All);

    protected override async Task<int> UseMeshAsync(CancellationToken cancellation)
    {
        Model model = await StoreAsync(await ReadJointAsync(_joint, cancellation), target: null, cancellation);
        FixtureMeshClient client = await ClientAsync();
        GetModelRecordResponse record = await client.Inspections.GetModelRecordAsync(
            new() { ModelId = model.ModelId }, cancellationToken: cancellation);
        return Print(json => Write(json, record), () => WriteText(record));
    }

    private static void Write(Utf8JsonWriter json, GetModelRecordResponse record)
    {
        json.WriteNumber("inspections", record.Inspections);
        json.WriteNumber("unexplained", record.Unexplained);
        json.WriteNumber("leftOut", record.LeftOut);
        json.WriteOptional("bias", record.HasBias ? record.Bias : null);
        json.WriteOptional("scatter", record.HasScatter ? record.Scatter : null);
        json.WriteOptional("expectedScatter", record.HasExpectedScatter ? record.ExpectedScatter : null);
        json.WriteOptional("shareInRange", record.HasShareInRange ? record.ShareInRange : null);
        if (record.HasBorneOut)
            json.WriteBoolean("borneOut", record.BorneOut);
        else
            json.WriteNull("borneOut");
        json.WriteUncertainty(record.Suggested, "suggested");
        json.WriteObjects("readings", record.Readings, reading =>
        {
            json.WriteString("inspectionId", reading.InspectionId);
            json.WriteString("node", reading.Node);
            json.WriteNumber("predicted", reading.Predicted);
            json.WriteNumber("found", reading.Found);
        });
    }

    private void WriteText(GetModelRecordResponse record)
    {
        Terminal.WriteFacts(record.Lines.Select(line => (line.Label, line.Text)));
        if (record.Readings.Count == 0)
            return;
        var nodes = record.Readings.GroupBy(reading => reading.Node).OrderByDescending(node => node.Count());
        Terminal.WriteLine();
        Terminal.WriteTable(
            ["Node", "Readings", "Mean predicted", "Mean found"],
            from node in nodes.Take(MostNodes)
            select new[]
            {
                node.Key, $"{node.Count()}", $"{node.Average(reading => reading.Predicted):F3} mm",
                $"{node.Average(reading => reading.Found):F3} mm",
            });
    }
}
