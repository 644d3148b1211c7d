using FixtureMesh.Fitting.Geometry;
using FixtureMesh.Formats.Matrices;
using FixtureMesh.Formats.Meshes;
using FixtureMesh.Formats.Text;

namespace FixtureMesh.Formats.Decks.Abaqus;

/// <summary>
/// *TIE makes each node of its first surface move with the nearest place on its second. That is CalculiX's rule, and
/// Abaqus's node-to-surface one. Abaqus's surface-to-surface tie averages over the faces, and differs from it by less
/// than the mesh's own error.
/// </summary>
internal sealed class AbaqusTies(ChosenPiece chosen, INodeDeck deck)
{
    public static readonly string[] Keywords = ["tie", "surface"];

    private const int FacesTried = 12;

    /// <summary>With no POSITION TOLERANCE, a node must lie within this share of a face's radius from it.</summary>
    private const double UsualTolerance = 0.1;

    private Tie[]? _ties;
    private Dictionary<int, Element>? _elements;

    public Constraint? On(Freedom freedom)
    {
        _ties ??= [.. chosen.BlocksOf("tie").SelectMany(block => block.Rows, Read)];
        Constraint[] found =
            [.. _ties.Where(tie => freedom.Component <= 3 && tie.Nodes.Contains(freedom.Node))
                .Select(tie => On(freedom, tie))];
        return Array.Find(found, constraint => constraint.Fault is null) ?? found.FirstOrDefault();
    }

    private Constraint On(Freedom freedom, Tie tie)
    {
        if (tie.Faces.Length == 0)
            return Constraint.Unknown($"{tie.Block.Name} ties it to a surface with no faces in this instance");
        Vector3D place = deck.Position(freedom.Node);
        static double Distance(Crossing at) => double.Hypot(at.Offset, at.Miss);
        Crossing nearest = tie.Tree.Value.Nearest(place, FacesTried)
            .Select(face => tie.Faces[face].Cross(place, tie.Faces[face].Normal))
            .MinBy(Distance);
        double tolerance = Numbers.TryReal(tie.Block.Keyword["positiontolerance"], out double given) ? given : 0;
        if (Distance(nearest) > Math.Max(tolerance, UsualTolerance * nearest.Face.Radius))
            return Constraint.Unknown($"it lies too far from the second surface of {tie.Block.Name} to follow that");
        return new Constraint(
            tie.Block.Name, [.. nearest.Shares().Select(share => (freedom with { Node = share.Node }, share.Weight))]);
    }

    private Tie Read(Block block, string[] surfaces)
    {
        IEnumerable<Block> Named(int index) => chosen.BlocksOf("surface").Where(surface =>
            string.Equals(
                surface.Keyword["name"], surfaces.ElementAtOrDefault(index)?.Trim('"').Split('.')[^1],
                StringComparison.OrdinalIgnoreCase));
        IEnumerable<int> NodesOf(Block surface) => IsOfNodes(surface)
            ? surface.Rows.SelectMany(row => chosen.Nodes(surface, row[0]))
            : FacesOf(surface).SelectMany(face => face.Nodes);
        return new Tie(block, [.. Named(0).SelectMany(NodesOf)], [.. Named(1).SelectMany(FacesOf)]);
    }

    private static bool IsOfNodes(Block surface) =>
        "node".Equals(surface.Keyword["type"], StringComparison.OrdinalIgnoreCase);

    private IEnumerable<Face> FacesOf(Block surface)
    {
        _elements ??= chosen.Piece.Elements.DistinctBy(element => element.Id).ToDictionary(element => element.Id);
        bool IsWhole(Element element) => element.Nodes.All(node => node == 0 || deck.Has(node));
        return
            from row in IsOfNodes(surface) ? [] : surface.Rows
            from id in chosen.Elements(surface, row[0])
            let element = _elements.GetValueOrDefault(id)
            where element is not null && IsWhole(element)
            from face in OuterFaces.Of(element, SideOf(element, row.ElementAtOrDefault(1)), deck.Position)
            select face;
    }

    /// <summary>A solid's faces are S1 to S6. A shell is one face, whichever of its sides or edges is named.</summary>
    private static int SideOf(Element element, string? label) => element.Shape.IsShell ? 0
        : label is ['S' or 's', >= '1' and <= '6'] ? label[1] - '1'
        : -1;

    private sealed record Tie(Block Block, HashSet<int> Nodes, Face[] Faces)
    {
        public Lazy<SphereTree> Tree { get; } = new(() => new(Array.ConvertAll(Faces, face => face.Centre)));
    }
}
