using FixtureMesh.Fitting.Geometry;
using FixtureMesh.Formats.Meshes;
using FixtureMesh.V1;

namespace FixtureMesh.Formats.Joints;

/// <summary>Gives a zone whose nodes are read its normals, its ties to the meshes and its flat map.</summary>
internal sealed class ZoneShape(JointDraft draft)
{
    private readonly Zone _zone = draft.Zone;

    private IEnumerable<int> Nodes => Enumerable.Range(0, _zone.Places.Count);

    private string File => draft.FileOf("joint.nodes")!;

    /// <param name="guesses">Normals that were found with the nodes, either way up.</param>
    /// <param name="hasPlates">A plate lies in the joint's plane, so the nodes must stay projected on that.</param>
    public void Settle(IReadOnlyList<PartMesh> meshes, Reach reach, Vector3D[]? guesses, bool hasPlates)
    {
        if (meshes.Count > 0)
            TieToMeshes(new ZoneTies(draft, meshes, reach), guesses);
        if (_zone.Normals is not null)
            RequireOneSide(_zone.Normals, isFromMeshes: meshes.Count > 0);
        if (_zone.IsInSpace)
            _zone.MakeSurface();

        bool isCurved = _zone.IsInSpace && (_zone.PlaneOrXy.IsCurved || _zone.Surface?.IsCurved == true);
        draft.IsUnrolled = isCurved && _zone.Surface is not null && !hasPlates;
        if (isCurved && !draft.IsUnrolled)
            draft.Warn(File, $"the nodes do not lie in one plane; maps are drawn in the {_zone.PlaneOrXy.Name} plane");
        else if (!isCurved && _zone.IsInSpace && _zone.Surface is null)
            NotePlane(_zone.PlaneOrXy);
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

    private void TieToMeshes(ZoneTies ties, Vector3D[]? guesses)
    {
        bool areGiven = _zone.Normals is not null;
        Vector3D Worked(int node) => ties.NormalAt(node, Normals.At(_zone.Neighbours, node)) ?? throw NoNormal(node);
        Vector3D[] normals = _zone.Normals ?? guesses ?? [.. Nodes.Select(Worked)];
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
        if (!areGiven && Normals.Orient(_zone.Neighbours, normals, isSettled) is int unsure)
            throw NoNormal(unsure);
        _zone.Normals = normals;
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
        if (Normals.FindOpposed(_zone.Neighbours, normals) is not (int node, int other))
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
            ? Array.ConvertAll(_zone.Surface!.Unroll(), at => (Math.Round(at.X, 3), Math.Round(at.Y, 3)))
            : [.. _zone.Places.Select(_zone.PlaneOrXy.Map)];
        bool isOwnMap = Nodes.All(node => _zone.Places[node] == new Vector3D(map[node].X, map[node].Y, 0));
        bool keepsPlaces = _zone.IsInSpace && (!isOwnMap || _zone.Surface is not null);
        foreach ((int index, Node node) in draft.Joint.Nodes.Index())
        {
            (node.X, node.Y) = map[index];
            node.Place = keepsPlaces ? _zone.Places[index].ToWire() : null;
            node.Normal = _zone.Surface?.Normals[index].ToWire();
        }
    }
}
