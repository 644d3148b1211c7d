using System.CommandLine;
using FixtureMesh.Cli.Commands;
using FixtureMesh.Cli.Output;
using FixtureMesh.Sdk;
using FixtureMesh.V1;
using FixtureMesh.Wording;

namespace FixtureMesh.Cli.Features.Inspecting;

internal sealed class InspectionsCommand : MeshCommand
{
    private readonly Argument<string> _run = Inputs.Run();

    public InspectionsCommand(Terminal terminal)
        : base("inspections", "Show a run's inspections, oldest first.", terminal) => Add(_run);

    protected override async Task<int> UseMeshAsync(CancellationToken cancellation)
    {
        FixtureMeshClient client = await ClientAsync();
        var request = new ListInspectionsRequest { RunId = Line.GetRequiredValue(_run) };
        IList<Inspection> all =
            (await client.Inspections.ListInspectionsAsync(request, cancellationToken: cancellation)).Inspections;
        return Print(json => json.WriteObjects("inspections", all, json.WriteInspection), () => WriteText(all));
    }

    private void WriteText(IList<Inspection> all)
    {
        Terminal.WriteLine($"Run {Line.GetValue(_run)} has {Words.Count(all.Count, "inspection")}.");
        foreach (Inspection inspection in all)
        {
            Terminal.WriteLine();
            InspectionOutput.Print(inspection, Terminal);
        }
    }
}
