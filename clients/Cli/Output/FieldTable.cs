using FixtureMesh.Sdk;
using FixtureMesh.V1;
using Grpc.Core;

namespace FixtureMesh.Cli.Output;

/// <summary>A layout's solution as a table, with a row for each node of each interface of each aircraft.</summary>
internal static class FieldTable
{
    public static async Task WriteAsync(
        FixtureMeshClient client, SolvedLayout solved, OutputFile table, CancellationToken cancellation)
    {
        Joint joint = solved.Joint;
        var request = new SolveLayoutRequest
        {
            ModelId = solved.ModelId,
            Layout = solved.Layout,
            IncludeDisplacements = true,
            Criterion = solved.Criterion,
        };
        bool hasShims = solved.Criterion.Shims() || joint.MadeShims.Count > 0;
        bool hasPressures = solved.Criterion.WantsInsides() || solved.Criterion.MaxPressure > 0;
        object[] Added(object shim, object pressure) =>
            [.. hasShims ? [shim] : Array.Empty<object>(), .. hasPressures ? [pressure] : Array.Empty<object>()];
        table.WriteRow(
        [
            "sample", "interface", "node", "gap", "contactForce", "upperDisplacement", "lowerDisplacement", "x", "y",
            "z", "upperPart", "lowerPart", .. Added("shim", "pressure"),
        ]);
        Interface[] interfaces = new JointStack(joint).Interfaces;
        using var call = client.Solver.SolveLayout(request, cancellationToken: cancellation);
        await foreach (SolveLayoutResponse field in call.ResponseStream.ReadAllAsync(cancellation))
        {
            Interface face = interfaces[field.InterfaceIndex];
            foreach ((int i, Node node) in face.Nodes.Select(node => joint.Nodes[node]).Index())
            {
                Vector place = node.PlaceOrOwn();
                table.WriteRow(
                [
                    joint.Samples[field.Sample], field.InterfaceIndex + 1, node.Id, field.Gaps[i],
                    field.ContactForces[i], field.UpperDisplacements[i], field.LowerDisplacements[i], place.X, place.Y,
                    place.Z, joint.Parts[face.Upper].Name, joint.Parts[face.Lower].Name,
                    .. Added(field.Shims.ElementAtOrDefault(i), field.Pressures.ElementAtOrDefault(i)),
                ]);
            }
        }

        table.Commit();
    }
}
