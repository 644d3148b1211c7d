using FixtureMesh.Fitting.Geometry;

namespace FixtureMesh.Formats.Decks.Abaqus;

/// <summary>A part, an instance of one, or all that stands outside them.</summary>
internal sealed class Piece
{
    public OrderedDictionary<int, Vector3D> Nodes { get; init; } = [];

    public List<Element> Elements { get; init; } = [];

    public Frame Placing { get; set; } = Frame.Basic;

    /// <summary>The part that it is an instance of.</summary>
    public Piece? Part { get; init; }

    /// <summary>The sets that were defined within it.</summary>
    public NamedSets Own { get; init; } = new();

    /// <summary>Its members of the assembly's sets, which may have the same names as its own.</summary>
    public NamedSets OfAssembly { get; } = new();
}

/// <summary>Sets of nodes and of elements, by the keyword that defines them and their name.</summary>
internal sealed class NamedSets
{
    public const string OfNodes = "nset", OfElements = "elset";

    private readonly Dictionary<string, NodeSet> _sets = new(StringComparer.OrdinalIgnoreCase);

    public long Members => _sets.Values.Sum(set => (long)set.Nodes.Count);

    public NodeSet? Find(string kind, string name) => _sets.GetValueOrDefault($"{kind} {name}");

    public NodeSet Named(string kind, string name) => Find(kind, name) ?? (_sets[$"{kind} {name}"] = new());

    public NamedSets Copy()
    {
        var copy = new NamedSets();
        foreach ((string key, NodeSet set) in _sets)
            copy._sets[key] = set with { Nodes = [.. set.Nodes] };
        return copy;
    }
}
