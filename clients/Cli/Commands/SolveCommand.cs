using System.CommandLine;
using FixtureMesh.Cli.Output;
using FixtureMesh.Formats;
using FixtureMesh.Formats.Joints;
using FixtureMesh.V1;
using Grpc.Core;

namespace FixtureMesh.Cli.Commands;

internal sealed class SolveCommand : MeshCommand
{
    private readonly JointInput _joint = new();
    private readonly Option<string[]> _layout = Inputs.Holes("--layout", "The holes to fasten. Give \"\" for none.");
    private readonly Option<string> _layouts = new("--layouts") { Description = "A file with one layout per line, to score them all.", HelpName = "FILE" };
    private readonly Option<double?> _tolerance = Inputs.Tolerance();
    private readonly Option<string> _out = new("--out") { Description = "Write every node's gap, contact force and displacements.", HelpName = "FILE.csv" };
    private readonly Option<string> _plot = Inputs.Plot();

    public SolveCommand(Terminal terminal)
        : base("solve", "Work out the gap that a given layout leaves.", terminal) => Add([.. _joint.All, _layout, _layouts, _tolerance, _out, _plot]);

    protected override async Task<int> UseMeshAsync(CancellationToken cancellation)
    {
        string? list = Line.GetValue(_layouts), table = Line.GetValue(_out);
        if ((Line.GetResult(_layout) is null) == (list is null))
            throw new UsageException("give either --layout or --layouts");
        if (list is not null && (table ?? Line.GetValue(_plot)) is not null)
            throw new UsageException("--out and --plot need one layout, given with --layout");

        JointDraft draft = await ReadJointAsync(_joint, cancellation);
        Joint joint = draft.Joint;
        List<int[]> layouts = list is null ? [FindHoles(joint)] : LayoutList.Read(list, joint);
        using OutputFile? field = Outputs.OpenIfGiven(table);
        using OutputFile? plot = Outputs.OpenIfGiven(Line.GetValue(_plot));
        Model model = await StoreAsync(draft, cancellation);
        var criterion = new Criterion { Tolerance = Line.GetValue(_tolerance) ?? Inputs.DefaultTolerance };
        List<Measures> results = await (await ClientAsync()).ScoreAsync(model.ModelId, layouts, criterion, cancellation).ToListAsync(cancellation);
        if (field is not null)
            await WriteFieldAsync(field, model, joint, layouts[0], cancellation);

        string[] Ids(int index) => Array.ConvertAll(layouts[index], hole => joint.Holes[hole].Id);
        if (list is null)
        {
            Print(
                json => json.WriteLayout(Ids(0), results[0]),
                () => Terminal.WriteFacts(ResultText.Facts(Ids(0), results[0], criterion.Tolerance)));
            await DrawAsync(model.ModelId, joint, layouts[0], criterion.Tolerance, model.Samples, plot);
            return ExitCode.Done;
        }

        return Print(
            json => json.WriteScores(joint, layouts, results),
            () =>
            {
                Terminal.WriteLine("Largest gap, mm  Over tolerance  Layout");
                foreach ((int index, Measures measures) in results.Index())
                    Terminal.WriteLine($"{measures.MaxGap,15:F4}  {measures.DefectProbability,14:P2}  {string.Join(",", Ids(index))}");
            });
    }

    private int[] FindHoles(Joint joint)
    {
        try
        {
            return new HoleIndex(joint).Find(Line.GetValue(_layout) ?? []);
        }
        catch (FormatException failure)
        {
            throw new UsageException($"--layout: {failure.Message}");
        }
    }

    private async Task WriteFieldAsync(
        OutputFile table, Model model, Joint joint, int[] layout, CancellationToken cancellation)
    {
        var request = new SolveLayoutRequest { ModelId = model.ModelId, Layout = new Layout { Holes = { layout } }, IncludeDisplacements = true };
        table.WriteRow(
            "sample", "interface", "node", "gap", "contactForce", "upperDisplacement", "lowerDisplacement", "x", "y",
            "z", "upperPart", "lowerPart");
        Interface[] interfaces = new JointStack(joint).Interfaces;
        using var call = (await ClientAsync()).Solver.SolveLayout(request, cancellationToken: cancellation);
        await foreach (SolveLayoutResponse field in call.ResponseStream.ReadAllAsync(cancellation))
        {
            Interface face = interfaces[field.InterfaceIndex];
            foreach ((int i, Node node) in face.Nodes.Select(node => joint.Nodes[node]).Index())
            {
                Vector place = node.PlaceOrOwn();
                table.WriteRow(
                    joint.Samples[field.Sample], field.InterfaceIndex + 1, node.Id, field.Gaps[i], field.ContactForces[i],
                    field.UpperDisplacements[i], field.LowerDisplacements[i], place.X, place.Y, place.Z,
                    joint.Parts[face.Upper].Name, joint.Parts[face.Lower].Name);
            }
        }

        table.Commit();
    }
}
