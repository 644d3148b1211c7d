using FixtureMesh.Formats.Decks;
using FixtureMesh.Formats.Geometry;
using FixtureMesh.Formats.Joints;
using FixtureMesh.Formats.Matrices;

namespace FixtureMesh.Formats.Meshes;

/// <summary>A part's FE mesh, in mm, for a part whose zone goes by position.</summary>
internal sealed record PartMesh(int Part, string Name, string Path, INodeDeck Deck, Skin Skin)
{
    /// <summary>The freedoms of its matrix that no support holds. A rigid part has none.</summary>
    public HashSet<Freedom> Free { get; init; } = [];

    /// <summary>The FE nodes that the joint file's supports name.</summary>
    public HashSet<int> Supported { get; init; } = [];

    /// <summary>Whether it cannot move along the normal at a place on a face.</summary>
    public bool IsFixedAt(Crossing crossing)
    {
        bool Moves(int node)
        {
            int[] free = [.. Enumerable.Range(0, 3).Where(axis => Free.Contains(new Freedom(node, axis + 1)))];
            return free.Length == 3
                || free.Any(axis => Math.Abs(Deck.Directions(node)[axis].Dot(crossing.Normal)) > 1e-9);
        }

        bool IsHeld(int node) => !Moves(node) && (Free.Count == 0 || Deck.IsHeld(node) || Supported.Contains(node));
        return crossing.Shares().All(share => IsHeld(share.Node));
    }

    /// <param name="grids">The part's entry that names its deck.</param>
    /// <param name="ownNodes">The FE nodes of its matrix. They pick its elements from a deck of several parts.</param>
    public static PartMesh Read(int part, string name, JsonEntry grids, double unit, HashSet<int>? ownNodes)
    {
        (string path, string? piece) = DeckEntry(grids);
        INodeDeck deck = NodeDecks.Read(path, piece, readsElements: true)
            ?? throw grids.Error($"{path} is no FE deck with nodes");
        if (deck.Elements.Count == 0)
        {
            throw new InputException(path, null, "it has no solid or shell elements of Nastran, Abaqus or CalculiX, "
                + "which a zone by position needs; name the whole mesh, or map the nodes with a \"zone\" table");
        }

        Element[] elements = [.. deck.Elements.Where(element => ownNodes?.Overlaps(element.Nodes) != false)];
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
            : throw new InputException(path, null, $"none of its elements has a face with a node of {name}'s matrix");
    }

    /// <summary>A deck's file, and the instance or superelement of it that is meant.</summary>
    public static (string Path, string? Piece) DeckEntry(JsonEntry grids)
    {
        if (!grids.IsObject)
            return (grids.FilePath(), null);
        grids.WithKeys("file", "instance", "superelement");
        return (grids.Require("file").FilePath(), (grids["instance"] ?? grids["superelement"])?.Text());
    }
}
