using System.CommandLine;
using FixtureMesh.Checking;
using FixtureMesh.Cli.Output;
using FixtureMesh.Cli.Reporting;
using FixtureMesh.Formats;
using FixtureMesh.Formats.Joints;
using FixtureMesh.V1;

namespace FixtureMesh.Cli.Commands;

internal sealed class CheckCommand : MeshCommand
{
    private readonly JointInput _joint = new();

    private readonly Option<string> _plot = new("--plot")
    {
        Description = "Draw the zone and its pairs of parts on the meshes, as .svg or .png.",
        HelpName = "FILE",
    };
    private readonly Option<bool> _strain = new("--strain")
    {
        Description = "Store the parts' insides too, so that runs on the stored model can give and limit strain.",
    };

    public CheckCommand(Terminal terminal)
        : base("check", "Read and store a joint, say what was understood, and warn of what looks wrong.", terminal) =>
        Add([.. _joint.All, _strain, _plot]);

    protected override async Task<int> UseMeshAsync(CancellationToken cancellation)
    {
        JointDraft draft = await ReadAndDrawAsync(cancellation);
        Model model = await StoreAsync(draft, null, cancellation);
        JointCheck check = await JointCheck.TakeAsync(await ClientAsync(), model.ModelId, draft, cancellation);
        foreach (string doubt in check.Survey.Doubts())
            Terminal.Warn(doubt);
        return Print(json => json.WriteCheck(check), () => Terminal.WriteFacts(check.Facts()));
    }

    /// <summary>A wrong pairing often ends in a refusal of the gaps, so the picture does not wait for those.</summary>
    private async Task<JointDraft> ReadAndDrawAsync(CancellationToken cancellation)
    {
        JointDraft draft;
        try
        {
            PartDetails details = Line.GetValue(_strain) ? PartDetails.Insides : PartDetails.None;
            draft = await ReadJointAsync(_joint, cancellation, details);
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
