using System.Collections.Concurrent;
using FixtureMesh.Arithmetic;
using FixtureMesh.Fitting.Geometry;

namespace FixtureMesh.Formats.Meshes;

/// <summary>
/// Finds the zone where the meshes face each other. Its nodes are the holes, then the FE nodes on the parts' corners
/// and edges, since a gap is often widest there, and then those of the finest mesh at each place.
/// </summary>
/// <param name="spacing">The least distance between two nodes that are no holes, in mm. 0 keeps the mesh's own.</param>
internal sealed class ZoneFinder(IReadOnlyList<PartMesh> meshes, Reach reach, double spacing)
{
    /// <summary>An FE node gives way to an earlier node within this share of its mesh's spacing.</summary>
    private const double Crowding = 0.3;

    private const double LeastHoleDistance = 0.5;

    private readonly SetBackFaces _setBack = new();
    private readonly List<ZoneNode> _holes = [];
    private readonly ConcurrentBag<(int Upper, int Lower, double Clearance, string Node)> _nearMisses = [];
    private Reach _reach = reach;
    private Stacks _stacks = new(meshes, reach);

    /// <summary>The faces that were in reach and are left out, once the zone is found.</summary>
    public SetBackFace[] SetBack { get; private set; } = [];

    /// <summary>Makes a node of a hole, and returns its index.</summary>
    public int AddHole(string id, Vector3D place, Func<string, InputException> error)
    {
        (Vector3D axis, Ply[] stack) = StackAt(place, _stacks);
        if (stack.Length < 2)
            (axis, stack) =
                StackAt(place, new Stacks(meshes, _reach with { ShellSpacing = _reach.WidestShellSpacing }));
        if (stack.Length < 2)
        {
            string through = stack.Length == 0 ? "no part" : $"{stack[0].Mesh.Name} alone";
            throw error($"hole {id}, at {place}, passes through {through}; check its coordinates and their units, "
                + "or give a wider \"reach\" if the meshes lie further apart");
        }

        ZoneNode hole = new ZoneNode(id, place, axis, []).In(stack);
        if (_holes.Find(other => hole.IsWithin(LeastHoleDistance, other)) is ZoneNode twin)
            throw error($"holes {twin.Id} and {id} are at the same place");
        _holes.Add(hole);
        _setBack.NoteHole(stack);
        NoteShellSpacing(stack);
        return _holes.Count - 1;
    }

    /// <summary>The holes, in the order that they were added, and then the other nodes.</summary>
    public List<ZoneNode> Find()
    {
        _stacks = new Stacks(meshes, _reach);
        Candidate[][] byPart = [.. meshes.Select(FacingNodesOf)];
        SetBack = _setBack.Find();
        if (SetBack.Length > 0)
        {
            _stacks = new Stacks(meshes, _reach) { Apart = SetBack.Select(each => each.Pair).ToHashSet() };
            byPart = [.. meshes.Select(FacingNodesOf)];
        }

        // Meshes within a few percent of each other are equally fine, and the earlier part wins.
        double[] fineness = Array.ConvertAll(byPart, own => Math.Round(20 * Portable.Log(MedianPitch(own))));
        bool IsFinest(Candidate candidate) =>
            candidate.Node.Parts.MinBy(part => fineness[part]) == candidate.Part;
        IEnumerable<Candidate> all = byPart.SelectMany(own => own).OrderBy(candidate => fineness[candidate.Part]);
        return Thin(
        [
            .. _holes.Select(hole => new Candidate(hole, Part: -1, Pitch: 0, IsOnRim: false)),
            .. all.Where(candidate => candidate.IsOnRim).OrderBy(candidate => !candidate.IsCorner),
            .. all.Where(candidate => !candidate.IsOnRim && IsFinest(candidate)),
        ]);
    }

    /// <summary>The FE node at which two parts came nearest to facing each other, and did not.</summary>
    public (string Node, double Clearance)? NearMissOf(int upper, int lower) => _nearMisses
        .Where(miss => miss.Upper == upper && miss.Lower == lower)
        .Where(miss => !SetBack.Any(face => face.IsOf(upper, lower) && face.Clearance <= miss.Clearance))
        .OrderBy(miss => (miss.Clearance, miss.Node))
        .Select(miss => ((string, double)?)(miss.Node, miss.Clearance))
        .FirstOrDefault();

    private static double MedianPitch(Candidate[] candidates) =>
        candidates.Select(candidate => candidate.Pitch).Order().Skip(candidates.Length / 2).FirstOrDefault(1);

    private (Vector3D Axis, Ply[] Stack) StackAt(Vector3D place, Stacks stacks) => (
        from mesh in meshes
        from found in stacks.PliesAt(place, mesh.Skin.NormalNear(place), [mesh])
        let normal = found.Layer.Nearest.Normal
        from ply in stacks.PliesAt(place, normal, [mesh])
        let distance = Math.Max(0, Math.Max(ply.Layer.Low, -ply.Layer.High))
        where distance <= _reach.Clearance
        let plies = stacks.Around(ply, place, normal).Stack
        orderby plies.Length < 2, Math.Round(distance + ply.Layer.Nearest.Miss, 3)
        select (normal, plies)).FirstOrDefault((default, []));

    private void NoteShellSpacing(Ply[] stack)
    {
        Layer[] layers = [.. stack.Select(ply => ply.Layer).OrderBy(layer => layer.Middle)];
        double apart = layers.Zip(layers.Skip(1))
            .Max(pair => pair.First.IsShell
                || pair.Second.IsShell ? pair.First.Meshed.ClearanceTo(pair.Second.Meshed) : 0);
        _reach = _reach with { ShellSpacing = Math.Clamp(apart, _reach.ShellSpacing, _reach.WidestShellSpacing) };
    }

    /// <summary>Keeps each node unless an earlier one, of the same parts or more, stands in for it.</summary>
    private List<ZoneNode> Thin(Candidate[] candidates)
    {
        var tree = new SphereTree(Array.ConvertAll(candidates, candidate => candidate.Node.Place));
        bool[] isKept = new bool[candidates.Length];
        foreach ((int index, (ZoneNode node, int part, double pitch, _, _)) in candidates.Index())
        {
            double Room(int other) => Math.Max(Crowding * pitch, (other < _holes.Count ? 0.5 : 0.99) * spacing);
            bool StandsIn(int other) => isKept[other] && !node.Parts.Except(candidates[other].Node.Parts).Any()
                && node.IsWithin(Room(other), candidates[other].Node);
            isKept[index] =
                part < 0 || !tree.Along(node.Place, node.Normal, _reach.Depth, Room(index)).Exists(StandsIn);
        }

        return [.. candidates.Where((_, index) => isKept[index]).Select(candidate => candidate.Node)];
    }

    private Candidate[] FacingNodesOf(PartMesh mesh) =>
    [
        .. mesh.Skin.Sheets.SelectMany(sheet => NodesOf(mesh, sheet)).AsParallel().AsOrdered()
            .Select(candidate => candidate with { Node = WithStack(mesh, candidate.Node) })
            .Where(candidate => candidate.Node.Parts.Length > 1),
    ];

    private static IEnumerable<Candidate> NodesOf(PartMesh mesh, Sheet sheet)
    {
        HashSet<int> rim = [.. sheet.Rim.SelectMany(side => side.Face.NodesOn(side.Index))], corners = sheet.Corners();
        return
            from face in sheet.Faces
            from side in Enumerable.Range(0, face.Corners)
            let hasMidside = face.Nodes[face.Corners + side] != 0
            from index in hasMidside ? [side, face.Corners + side] : new[] { side }
            let shortest = Enumerable.Range(0, face.Corners).Min(face.LengthOf)
            group (Face: face, Index: index, Pitch: shortest / (hasMidside ? 2 : 1)) by face.Nodes[index] into uses
            where uses.Key > 0
            let first = uses.First()
            let node = new ZoneNode(
                $"{mesh.Name}:{uses.Key}", first.Face.PlaceOf(first.Index), first.Face.SmoothNormalOf(first.Index), [])
            let pitch = uses.Min(use => use.Pitch)
            select new Candidate(node, mesh.Part, pitch, rim.Contains(uses.Key), corners.Contains(uses.Key));
    }

    /// <summary>
    /// Gives an FE node its parts, if it is this very face of the part that another part lies against.
    /// </summary>
    private ZoneNode WithStack(PartMesh mesh, ZoneNode node)
    {
        if (_stacks.PliesAt(node.Place, node.Normal, [mesh]).ToArray() is not [Ply own])
            return node;
        (Ply[] stack, List<Ply> others) = _stacks.Around(own, node.Place, node.Normal);
        bool IsSeenFrom(Ply other)
        {
            Vector3D inOther = node.Place + node.Normal * other.Layer.Middle;
            Layer? seen = mesh.Skin.LayerAt(inOther, node.Normal, _reach.Depth);
            return seen?.Nearest.Place is Vector3D nearest && (nearest - node.Place).Length < 0.05;
        }

        foreach (Ply other in others.Where(other => _reach.JustMisses(own.Layer, other.Layer) && IsSeenFrom(other)))
        {
            (int upper, int lower) = (Math.Min(mesh.Part, other.Mesh.Part), Math.Max(mesh.Part, other.Mesh.Part));
            _nearMisses.Add((upper, lower, own.Layer.ClearanceTo(other.Layer), node.Id));
        }

        Ply[] faced =
            Array.FindAll(stack, other => other != own && _stacks.FaceEachOther(own, other) && IsSeenFrom(other));
        Array.ForEach(faced, other => _setBack.Note(own, other, node.Id));
        return faced.Length > 0 ? node.In(stack) : node;
    }

    /// <param name="Pitch">The spacing of its mesh around it.</param>
    private sealed record Candidate(ZoneNode Node, int Part, double Pitch, bool IsOnRim, bool IsCorner = false);
}
