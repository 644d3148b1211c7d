using System.CommandLine;
using FixtureMesh.Cli.Checking;
using FixtureMesh.Cli.Features.Drilling;
using FixtureMesh.Cli.Features.Sequences;
using FixtureMesh.Cli.Output;
using FixtureMesh.Cli.Reporting;
using FixtureMesh.Formats;
using FixtureMesh.Formats.Joints;
using FixtureMesh.V1;
using FixtureMesh.Wording;

namespace FixtureMesh.Cli.Commands;

internal sealed class CheckCommand : MeshCommand
{
    private readonly JointInput _joint = new();

    private readonly Option<string> _plot = new("--plot")
    {
        Description = "Draw the zone and its pairs of parts on the meshes, as .svg or .png.",
        HelpName = "FILE",
    };

    public CheckCommand(Terminal terminal)
        : base("check", "Read and store a joint, say what was understood, and warn of what looks wrong.", terminal) =>
        Add([.. _joint.All, _plot]);

    protected override async Task<int> UseMeshAsync(CancellationToken cancellation)
    {
        JointDraft draft = await ReadAndDrawAsync(cancellation);
        Model model = await StoreAsync(draft, null, cancellation);
        JointSurvey survey = await JointSurvey.TakeAsync(await ClientAsync(), model.ModelId, draft, cancellation);
        var zone = new ZoneSurvey(draft);
        string[] doubts = [.. survey.Doubts()];
        Array.ForEach(doubts, Terminal.Warn);
        return Print(
            json =>
            {
                json.WriteString("modelId", model.ModelId);
                json.WriteString("name", model.Name);
                json.WriteString("units", draft.UnitNames);
                json.WriteNumber("nodes", model.Nodes);
                json.WriteNumber("holes", model.Holes);
                json.WriteStrings("samples", draft.Joint.Samples);
                json.WriteNumber("fastenerForce", draft.Joint.FastenerForce);
                json.WriteOptional("fastenerStiffness", draft.Joint.FastenerStiffness is > 0 and double k ? k : null);
                json.WriteNumber("initialMinGap", survey.LeastGap);
                json.WriteNumber("initialMaxGap", survey.LargestGap);
                json.WriteNumber("allFastenedMaxGap", survey.AllFastenedGap);
                zone.Write(json);
                json.WriteObjects("parts", Enumerable.Range(0, survey.Parts.Length), index =>
                {
                    PartFigures part = survey.Parts[index];
                    json.WriteString("name", part.Name);
                    json.WriteString("source", part.Source);
                    json.WriteNumber("deflection", part.Deflection);
                    json.WriteOptional("condition", part.Condition);
                    zone.WritePart(json, index);
                });
                json.WriteObjects("tables", draft.Tables, json.WriteTable);
                json.WriteGaps(draft.Joint.GapsUsed());
                json.WriteStrings("warnings", [.. draft.Warnings, .. draft.Measurements.Warnings(), .. doubts]);
            },
            () => Terminal.WriteFacts(
            [
                ("Joint", $"{model.Name}, read in {draft.UnitNames} and shown here in mm, N"),
                ("Zone", $"{Words.Count(model.Nodes, "node")} over {survey.Width:G6} × {survey.Height:G6} mm, "
                    + $"{Words.Count(model.Holes, "hole")}, {draft.Joint.FastenerForce:G6} N per fastener"),
                ("Gaps",
                    $"{survey.LeastGap:G4} to {survey.LargestGap:G4} mm in {Words.Count(model.Samples, "sample")}: "
                    + $"{string.Join(", ", draft.Joint.Samples.Take(8))}{(model.Samples > 8 ? ", …" : "")}"),
                .. SequenceOutput.Facts(draft.Joint),
                .. DrilledHoles.Facts(draft.Joint),
                .. zone.Facts(),
                .. survey.Parts.SelectMany((part, index) => Facts(part, zone.Describe(index))),
                .. draft.Tables.SelectMany(TableReports.Facts),
                ("All holes", $"fastened, they leave {survey.AllFastenedGap:F4} mm"),
                ("Model", model.ModelId),
            ]));
    }

    private static IEnumerable<(string, string)> Facts(PartFigures part, IEnumerable<string> ofZone) =>
        part.Describe().Concat(ofZone).Select(line => ("", $"  {line}")).Prepend(
            ("Part", $"{part.Name}: {part.Source}"));

    /// <summary>A wrong pairing often ends in a refusal of the gaps, so the picture does not wait for those.</summary>
    private async Task<JointDraft> ReadAndDrawAsync(CancellationToken cancellation)
    {
        JointDraft draft;
        try
        {
            draft = await ReadJointAsync(_joint, cancellation);
        }
        catch (InputException) when (Line.GetValue(_plot) is not null && Path.Exists(Line.GetValue(_joint.Joint)))
        {
            Draw(JointReader.ReadZone(Line.GetValue(_joint.Joint)!));
            throw;
        }

        Draw(draft);
        return draft;
    }

    private void Draw(JointDraft draft)
    {
        using PlotFile? plot = PlotFile.OpenIfGiven(Outputs, Line.GetValue(_plot));
        plot?.Save(new ZonePicture(draft).Draw(), Terminal);
    }
}
