using FixtureMesh.Fitting.Geometry;
using FixtureMesh.Formats.Joints;
using FixtureMesh.V1;

namespace FixtureMesh.Formats.Meshes;

/// <summary>Ties the zone's nodes to the meshes, and sees that the parts lie there as the joint file says.</summary>
internal sealed class ZoneTies(JointDraft draft, IReadOnlyList<PartMesh> meshes, Reach reach)
{
    private readonly Stacks _stacks = new(meshes, reach);
    private readonly JointStack _covers = new(draft.Joint);

    /// <summary>The mean normal of the meshes at a node, either way up, or null if none is there.</summary>
    /// <param name="guess">What the nodes around it suggest.</param>
    public Vector3D? NormalAt(int node, Vector3D? guess)
    {
        Vector3D place = draft.Zone.Places[node];
        IEnumerable<Ply> PlyOf(PartMesh mesh) => new[] { guess, null }
            .SelectMany(direction => _stacks.PliesAt(place, direction ?? mesh.Skin.NormalNear(place), [mesh]))
            .Take(1);
        Vector3D[] normals = [.. MeshesAt(node).SelectMany(PlyOf).Select(ply => ply.Layer.Nearest.Normal)];
        return normals.Length > 0
            ? Vector3D.Mean(Array.ConvertAll(normals, normal => normal.Toward(normals[0]))).Unit
            : guess ?? MeshesAt(node).FirstOrDefault()?.Skin.NormalNear(place);
    }

    /// <summary>The meshed parts at a node, in the joint's order. Each must be there.</summary>
    public Ply[] PliesAt(int node, Vector3D normal)
    {
        Ply[] plies = [.. _stacks.PliesAt(draft.Zone.Places[node], normal, MeshesAt(node))];
        if (MeshesAt(node).Except(plies.Select(ply => ply.Mesh)).FirstOrDefault() is PartMesh missed)
        {
            throw Error(
                node, missed, $"lies off {missed.Name}: no face is within {reach.Depth:G4} mm along its normal. "
                + "Check the coordinates and their units, or leave the node out of the part's \"covers\"");
        }

        // A node may lie on any face of the stack, so only the empty space on the way to a part counts.
        List<Layer> reached = [new Layer(default, 0, 0)];
        foreach ((PartMesh mesh, Layer layer) in plies.OrderBy(ply => ply.Layer.ClearanceTo(reached[0])).ToArray())
        {
            if (reached.Min(layer.ClearanceTo) > reach.Clearance)
            {
                throw Error(node, mesh, $"lies off {mesh.Name}, by {Math.Abs(layer.Nearest.Offset):G3} mm along its "
                    + $"normal. Check its coordinates, or give a \"reach\" above {reach.Clearance:G4} mm");
            }

            reached.Add(layer);
        }

        return plies;
    }

    /// <summary>
    /// +1 if a direction points to the top of the stack, −1 if to its bottom, and 0 if that is not seen.
    /// </summary>
    public int SenseAt(int node, Ply[] plies)
    {
        var steps = plies.Zip(plies.Skip(1), (upper, lower) => (upper, lower, Rise: Stacks.Rise(lower, upper)))
            .ToArray();
        int sense = steps.Select(step => step.Rise).FirstOrDefault(rise => rise != 0);
        if (sense == 0 || !steps.Any(step => step.Rise == -sense))
            return sense;
        string order = string.Join(", ", plies.OrderBy(ply => -sense * ply.Layer.Middle).Select(ply => ply.Mesh.Name));
        throw new InputException(draft.FileOf("joint")!, "parts", "they must be listed from the top of the stack to "
            + $"its bottom, but at node {draft.Joint.Nodes[node].Id} the meshes lie in the order {order}");
    }

    private IEnumerable<PartMesh> MeshesAt(int node) => meshes.Where(mesh => _covers.PartsAt(node).Contains(mesh.Part));

    private InputException Error(int node, PartMesh mesh, string cause) =>
        new(mesh.Path, null, $"node {draft.Joint.Nodes[node].Id}, at {draft.Zone.Places[node]}, {cause}");
}
