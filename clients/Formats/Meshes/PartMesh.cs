using FixtureMesh.Fitting.Geometry;
using FixtureMesh.Formats.Decks;
using FixtureMesh.Formats.Joints;
using FixtureMesh.Formats.Matrices;

namespace FixtureMesh.Formats.Meshes;

/// <summary>A part's FE mesh, in mm, for a part whose zone goes by position.</summary>
internal sealed record PartMesh(int Part, string Name, string Path, INodeDeck Deck, Skin Skin)
{
    /// <summary>The freedoms of its matrix. Null for a rigid part.</summary>
    public HashSet<Freedom>? Freedoms { get; init; }

    /// <summary>The freedoms that the joint file's supports hold.</summary>
    public HashSet<Freedom> Supported { get; init; } = [];

    /// <param name="grids">The part's entry that names its deck.</param>
    /// <param name="isOwn">Picks its elements from a deck of several parts.</param>
    public static PartMesh Read(
        int part, string name, JsonEntry grids, double unit, Func<INodeDeck, Element, bool> isOwn)
    {
        (string path, string? piece) = DeckEntry(grids);
        INodeDeck deck = NodeDecks.Read(path, piece, readsElements: true)
            ?? throw grids.Error($"{path} is no FE deck with nodes");
        if (deck.Elements.Count == 0)
        {
            throw new InputException(path, null, "it has no solid or shell elements of Nastran, Abaqus or CalculiX, "
                + "which a zone by position needs; name the whole mesh, or map the nodes with a \"zone\" table");
        }

        Element[] elements = [.. deck.Elements.Where(element => isOwn(deck, element))];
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

    /// <summary>A deck's file, and the instance or superelement of it that is meant.</summary>
    public static (string Path, string? Piece) DeckEntry(JsonEntry grids)
    {
        if (!grids.IsObject)
            return (grids.FilePath(), null);
        grids.WithKeys("file", "instance", "superelement");
        return (grids.Require("file").FilePath(), (grids["instance"] ?? grids["superelement"])?.Text());
    }

    /// <summary>
    /// Whether an element of some deck is one of this part's: it has a node of its matrix, at its place.
    /// </summary>
    public bool Owns(INodeDeck deck, Element element) => element.Nodes.Any(node =>
        Enumerable.Range(1, 3).Any(component => Freedoms?.Contains(new Freedom(node, component)) == true))
        && element.Nodes.All(node =>
            node == 0 || (Deck.Has(node) && deck.Has(node) && Deck.Position(node) == deck.Position(node)));

    /// <summary>Whether the deck holds a component. Under a *TRANSFORM, that is sure only if it holds all.</summary>
    public bool Holds(int node, int component) => Deck.IsTransformed(node)
        ? Enumerable.Range(1, 3).All(any => Deck.IsHeld(node, any))
        : Deck.IsHeld(node, component);

    /// <summary>Whether it cannot move along the normal at a place on a face.</summary>
    public bool IsFixedAt(Crossing crossing)
    {
        bool IsFixed(Freedom freedom) =>
            Supported.Contains(freedom) || (!Freedoms.Contains(freedom) && Holds(freedom.Node, freedom.Component));
        bool IsAcross(Freedom freedom) => !Deck.IsTransformed(freedom.Node)
            && Math.Abs(Deck.Directions(freedom.Node)[freedom.Component - 1].Dot(crossing.Normal)) <= 1e-9;
        return Freedoms is null || crossing.Shares()
            .SelectMany(share => Enumerable.Range(1, 3), (share, component) => new Freedom(share.Node, component))
            .All(freedom => IsFixed(freedom) || IsAcross(freedom));
    }
}
