using FixtureMesh.Fitting.Geometry;
using FixtureMesh.Formats.Decks.Abaqus;
using FixtureMesh.Formats.Decks.Nastran;
using FixtureMesh.Formats.Matrices;
using FixtureMesh.Formats.Matrices.Nastran;

namespace FixtureMesh.Formats.Decks;

/// <summary>
/// The nodes of an FE model: where each lies, and which way its components point, in the basic system.
/// </summary>
internal interface INodeDeck
{
    /// <summary>In the order of the file.</summary>
    IReadOnlyList<int> Ids { get; }

    /// <summary>The unit of its coordinates in mm, if the deck states one.</summary>
    double? LengthUnit => null;

    /// <summary>Its solid and shell elements, if they were asked for.</summary>
    IReadOnlyList<Element> Elements => [];

    /// <summary>The types of its other elements, such as beams.</summary>
    IEnumerable<string> OtherElementTypes => [];

    /// <summary>The freedoms that its equations and rigid elements make dependent.</summary>
    IEnumerable<Freedom> Dependents => [];

    /// <summary>The names of constraints that it has, and that are not worked out.</summary>
    IEnumerable<string> UnreadConstraints => [];

    bool Has(int node);

    /// <summary>Null unless the deck gives the element one isotropic material.</summary>
    IsotropicMaterial? MaterialOf(Element element) => null;

    /// <summary>Null if the deck leaves the freedom free, or if its elements were not asked for.</summary>
    Constraint? ConstraintOn(Freedom freedom);

    /// <summary>Whether a *TRANSFORM may turn a node's components. Their directions are then not known.</summary>
    bool IsTransformed(int node) => false;

    /// <summary>
    /// The directions in which the supports of a transformed node hold it. Null if they are not known.
    /// </summary>
    Vector3D[]? HeldDirections(int node) => null;

    Vector3D Position(int node);

    /// <summary>The directions of a node's components 1, 2 and 3.</summary>
    Vector3D[] Directions(int node);

    /// <summary>The nodes of a named set, in its order, or null if there is no such set.</summary>
    IEnumerable<int>? Set(string name);
}

/// <summary>Which of a Nastran deck's sets of supports and constraints its matrix was made with.</summary>
internal sealed record LoadCaseChoice(int? Subcase = null, int[]? Spc = null, int[]? Mpc = null);

internal static class NodeDecks
{
    /// <summary>Bounds what a few lines of replication or generation can ask for.</summary>
    public const int MostNodes = 10_000_000;

    /// <summary>Returns null if the file is no deck, or has no nodes.</summary>
    /// <param name="piece">The superelement or instance to read, where a deck has several.</param>
    public static INodeDeck? Read(
        string path, string? piece = null, bool readsElements = false, LoadCaseChoice? choice = null)
    {
        FileHead head = FileHead.Of(path);
        INodeDeck? deck = AnsysDeck.Recognises(head) ? new AnsysDeck(path)
            : AbaqusDeck.Recognises(head) ? new AbaqusDeck(path, piece, readsElements)
            : BulkData.Recognises(head) ? new GridDeck(path, piece, readsElements, choice)
            : null;
        return deck is { Ids.Count: > 0 } ? deck : null;
    }
}
