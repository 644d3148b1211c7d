namespace FixtureMesh.Formats.Decks.Abaqus;

/// <summary>A *NSET, or the ids of an *ELSET. Abaqus sorts them, unless it says UNSORTED.</summary>
internal sealed record NodeSet
{
    private HashSet<int>? _members;

    public List<int> Nodes { get; init; } = [];

    public bool IsSorted { get; set; } = true;

    /// <summary>Why it lacks members. That matters only if the set is asked for.</summary>
    public InputException? Fault { get; set; }

    /// <summary>Ask only once the set is whole.</summary>
    public bool Contains(int node) => (_members ??= [.. Nodes]).Contains(node);

    public IEnumerable<int> InOrder()
    {
        if (Fault is not null)
            throw Fault;
        return IsSorted ? Nodes.Distinct().Order() : Nodes.Distinct();
    }
}
