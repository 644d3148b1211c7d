using FixtureMesh.Formats.Geometry;
using FixtureMesh.Formats.Meshes;
using FixtureMesh.V1;

namespace FixtureMesh.Formats.Joints;

/// <summary>Gives a zone whose nodes are read its normals, its ties to the meshes and its flat map.</summary>
internal sealed class ZoneShape(JointDraft draft)
{
    private readonly Lazy<Neighbours> _points = new(() => new Neighbours(draft.NodePlaces));

    private IEnumerable<int> Nodes => Enumerable.Range(0, draft.NodePlaces.Count);

    private string File => draft.FileOf("joint.nodes")!;

    public static void Restore(JointDraft draft)
    {
        IList<Node> nodes = draft.Joint.Nodes;
        if (nodes[0].Place is null)
            return;
        draft.NodePlaces.AddRange(nodes.Select(node => Vector3D.Of(node.Place)));
        (draft.Plane, draft.IsInSpace) = (JointPlane.Through(draft.NodePlaces), true);
        if (nodes.All(node => Vector3D.Of(node.Normal).Length > 0))
            draft.Normals = [.. nodes.Select(node => Vector3D.Of(node.Normal).Unit)];
        new ZoneShape(draft).MakeSurface();
    }

    /// <param name="guesses">Normals that were found with the nodes, either way up.</param>
    /// <param name="hasPlates">A plate lies in the joint's plane, so the nodes must stay projected on that.</param>
    public void Settle(IReadOnlyList<PartMesh> meshes, Reach reach, Vector3D[]? guesses, bool hasPlates)
    {
        if (meshes.Count > 0)
            TieToMeshes(new ZoneTies(draft, meshes, reach), guesses);
        if (draft.Normals is not null)
            RequireOneSide(draft.Normals, isFromMeshes: meshes.Count > 0);
        if (draft.IsInSpace)
            MakeSurface();

        bool isCurved = draft.IsInSpace && (draft.PlaneOrXy.IsCurved || draft.Surface?.IsCurved == true);
        draft.IsUnrolled = isCurved && draft.Surface is not null && !hasPlates;
        if (isCurved && !draft.IsUnrolled)
            draft.Warn(File, $"the nodes do not lie in one plane; maps are drawn in the {draft.PlaneOrXy.Name} plane");
        else if (!isCurved && draft.IsInSpace && draft.Surface is null)
            NotePlane(draft.PlaneOrXy);
        Lay();
    }

    private void NotePlane(JointPlane plane)
    {
        if (plane.Normal is not null)
            draft.Warn(File, $"the nodes lie in a plane that is tilted against {plane.Name}, so maps and plates have "
                + "their x and y along that plane");
        else if (plane.Name != "xy")
            draft.Warn(
                File, $"the nodes lie nearest to the {plane.Name} plane, so those serve maps and plates as x and y");
    }

    /// <summary>A flat zone with no normals is left to its plane.</summary>
    private void MakeSurface()
    {
        if (draft.Normals is null && draft.PlaneOrXy.IsCurved)
            draft.Normals = FromNeighbours();
        if (draft.Normals is not null)
            draft.Surface = new Surface(_points.Value, draft.Normals);
    }

    /// <summary>
    /// Null if the nodes do not show them. They point up, or outward on a ring, for want of a stack to see.
    /// </summary>
    private Vector3D[]? FromNeighbours()
    {
        Vector3D[] normals = [.. Nodes.Select(node => Normals.At(_points.Value, node)).OfType<Vector3D>()];
        if (normals.Length < draft.NodePlaces.Count
            || Normals.Orient(_points.Value, normals, new bool[normals.Length]) is not null)
            return null;
        Vector3D middle = Vector3D.Mean(draft.NodePlaces);
        double outward = Nodes.Sum(node => normals[node].Dot(draft.NodePlaces[node] - middle));
        return Array.ConvertAll(normals, normal => normal * (outward < 0 ? -1 : 1));
    }

    private void TieToMeshes(ZoneTies ties, Vector3D[]? guesses)
    {
        bool areGiven = draft.Normals is not null;
        Vector3D Worked(int node) => ties.NormalAt(node, Normals.At(_points.Value, node)) ?? throw NoNormal(node);
        Vector3D[] normals = draft.Normals ?? guesses ?? [.. Nodes.Select(Worked)];
        bool[] isSettled = new bool[normals.Length];
        foreach (int node in Nodes)
        {
            Ply[] plies = ties.PliesAt(node, normals[node]);
            int sense = ties.SenseAt(node, plies);
            if (sense < 0 && areGiven)
            {
                throw new InputException(File, null, $"the normal of node {draft.Joint.Nodes[node].Id} points from "
                    + $"{plies[0].Mesh.Name} to {plies[^1].Mesh.Name}, but must point to the top of the stack, whose "
                    + "part is listed first; turn the normals, or list the parts in the other order");
            }

            (normals[node], isSettled[node]) = (normals[node] * (sense < 0 ? -1 : 1), sense != 0);
            foreach (Ply ply in plies)
                draft.Ties[(ply.Mesh.Part, node)] = ply.Layer.Nearest;
        }

        if (areGiven)
            WarnOfLeaning(normals);
        if (!areGiven && Normals.Orient(_points.Value, normals, isSettled) is int unsure)
            throw NoNormal(unsure);
        draft.Normals = normals;
    }

    private void WarnOfLeaning(Vector3D[] normals)
    {
        const double MostDegrees = 15;
        (double cosine, int node) =
            draft.Ties.Select(tie => (Math.Abs(tie.Value.Normal.Dot(normals[tie.Key.Node])), tie.Key.Node)).Min();
        if (double.RadiansToDegrees(Math.Acos(Math.Min(cosine, 1))) is > MostDegrees and double degrees)
            draft.Warn(File, $"the normal of node {draft.Joint.Nodes[node].Id} is {degrees:F0}° off that of the mesh");
    }

    private void RequireOneSide(Vector3D[] normals, bool isFromMeshes)
    {
        if (Normals.FindOpposed(_points.Value, normals) is not (int node, int other))
            return;
        throw new InputException(
            File, null, $"the top of the stack is on one side at node {draft.Joint.Nodes[node].Id}, "
            + $"and on the other at its neighbour {draft.Joint.Nodes[other].Id}; check the normals"
            + (isFromMeshes ? " and the order of the parts; no part can lie on both sides of another" : ""));
    }

    private InputException NoNormal(int node) => new(
        File, null,
        $"which way is up at node {draft.Joint.Nodes[node].Id} cannot be told; give the nodes nx, ny and nz");

    /// <summary>A joint that lies in the plane z = 0 is its own map, and stores nothing more.</summary>
    private void Lay()
    {
        (double X, double Y)[] map = draft.IsUnrolled
            ? Array.ConvertAll(draft.Surface!.Unroll(), at => (Math.Round(at.X, 3), Math.Round(at.Y, 3)))
            : [.. draft.NodePlaces.Select(draft.PlaneOrXy.Map)];
        bool isOwnMap = Nodes.All(node => draft.NodePlaces[node] == new Vector3D(map[node].X, map[node].Y, 0));
        bool keepsPlaces = draft.IsInSpace && (!isOwnMap || draft.Surface is not null);
        foreach ((int index, Node node) in draft.Joint.Nodes.Index())
        {
            (node.X, node.Y) = map[index];
            node.Place = keepsPlaces ? draft.NodePlaces[index].ToWire() : null;
            node.Normal = draft.Surface?.Normals[index].ToWire();
        }
    }
}
