using FixtureMesh.Fitting.Geometry;
using FixtureMesh.Formats.Decks;
using FixtureMesh.Formats.Joints;
using FixtureMesh.Formats.Matrices;

namespace FixtureMesh.Formats.Meshes;

/// <summary>A part's FE mesh, in mm, for a part whose zone goes by position.</summary>
internal sealed record PartMesh(int Part, string Name, string Path, INodeDeck Deck, Skin Skin)
{
    /// <summary>How its FE nodes move with the rows of its matrix. Null for a rigid part.</summary>
    public NodeMotions? Motions { get; init; }

    /// <param name="grids">The part's entry that names its deck.</param>
    /// <param name="isOwn">Picks its elements from a deck of several parts.</param>
    public static PartMesh Read(
        int part, string name, JsonEntry grids, double unit, Func<INodeDeck, Element, bool> isOwn)
    {
        var entry = DeckEntry.Of(grids);
        string path = entry.Path;
        INodeDeck deck = entry.ReadWhole() ?? throw grids.Error($"{path} is no FE deck with nodes");
        if (deck.Elements.Count == 0)
        {
            string found =
                deck.OtherElementTypes.Any() ? $", only {string.Join(", ", deck.OtherElementTypes.Take(12))}" : "";
            throw new InputException(path, null,
                $"it has no solid or shell elements of Nastran, Abaqus or CalculiX{found}. "
                + "A zone by position needs those; name the whole mesh, or map the nodes with a \"zone\" table");
        }

        Element[] own = [.. deck.Elements.Where(element => isOwn(deck, element))];
        bool hasBody = own.Any(element => !element.IsSurfaceOnly);
        Element[] elements =
            [.. own.Where(element => !(hasBody && element.IsSurfaceOnly))
                .Select(element => InMillimetres(element, unit))];
        Dictionary<int, Vector3D> places = [];
        foreach (Element element in elements)
        {
            IEnumerable<int> used = element.Nodes.Where((node, index) => node != 0 || index < element.Shape.Corners);
            foreach (int node in used.Where(node => !places.ContainsKey(node)))
            {
                places[node] = deck.Has(node) && deck.Position(node) * unit is { Length: < 1e12 } place
                    ? place
                    : throw new InputException(
                        path, $"element {element.Id}", $"node {node} is missing or out of range");
            }
        }

        Face[] faces = OuterFaces.Of(elements, node => places[node]);
        return faces.Length > 0
            ? new PartMesh(part, name, path, deck, new Skin(faces))
            : throw new InputException(
                path, null, $"none of its elements is of {name}; see that it is that part's deck");
    }

    /// <summary>
    /// Whether an element of some deck is one of this part's: it has a node of its matrix, at its place.
    /// </summary>
    public bool Owns(INodeDeck deck, Element element) => element.Nodes.Any(node =>
        Enumerable.Range(1, 3).Any(component => Motions?.HasRow(new Freedom(node, component)) == true))
        && element.Nodes.All(node =>
            node == 0 || (Deck.Has(node) && deck.Has(node) && Deck.Position(node) == deck.Position(node)));

    /// <summary>Whether it cannot move along the normal at a place on a face.</summary>
    public bool IsFixedAt(Crossing crossing)
    {
        bool IsAcross(Freedom freedom) => !Deck.IsTransformed(freedom.Node)
            && Math.Abs(Deck.Directions(freedom.Node)[freedom.Component - 1].Dot(crossing.Normal)) <= 1e-9;
        return Motions is null || crossing.Shares()
            .SelectMany(share => Enumerable.Range(1, 3), (share, component) => new Freedom(share.Node, component))
            .All(freedom => Motions.IsFixed(freedom) || IsAcross(freedom));
    }

    private static Element InMillimetres(Element element, double unit) =>
        element.Section is ShellSection section && unit != 1
        ? element with { Section = new(section.Thickness * unit, section.Offset * unit) }
        : element;
}
