using FixtureMesh.Fitting.Geometry;
using FixtureMesh.Formats.Decks;
using FixtureMesh.Formats.Matrices;

namespace FixtureMesh.Formats.Joints;

/// <summary>A weighted sum of an FE matrix's rows.</summary>
internal sealed class Motion
{
    public List<(int Row, double Weight)> Terms { get; } = [];

    /// <summary>The freedoms that it needs, and that neither the matrix nor the deck accounts for.</summary>
    public List<(Freedom Freedom, double Weight, string Why)> Lost { get; } = [];

    /// <summary>Whether a constraint ties it to other freedoms.</summary>
    public bool IsDependent { get; set; }
}

/// <summary>
/// Works out how a freedom moves with the rows of a matrix. One that has no row may be held, may depend on others, or
/// may have been condensed away. Only the deck or the joint's "supports" can show which.
/// </summary>
internal sealed class NodeMotions
{
    private const int DeepestChain = 20, MostSteps = 20_000;

    private readonly MatrixSource _source;
    private readonly ILookup<Freedom, int> _rowsOf;
    private readonly HashSet<Freedom> _supported;
    private readonly Lazy<INodeDeck?> _deck;
    private readonly bool _hasExpandedShells;
    private int _steps;

    /// <param name="deck">It is read only if it is needed.</param>
    public NodeMotions(MatrixSource source, IEnumerable<Freedom> supported, Lazy<INodeDeck?> deck)
    {
        (_source, _supported, _deck) = (source, [.. supported], deck);
        _rowsOf = source.Freedoms!.Index()
            .Where(row => row.Item.Component is >= 1 and <= 6)
            .ToLookup(row => row.Item, row => row.Index);
        Freedom? twice = _rowsOf.FirstOrDefault(rows => rows.Count() > 1)?.Key;
        if (twice is not null && !source.IsCalculix)
            throw new InputException(source.Path, null, $"two rows of the matrix stand for {twice}");
        _hasExpandedShells = twice is not null;
    }

    /// <summary>CalculiX has several for a shell's node, one for each face.</summary>
    public IEnumerable<int> RowsOf(Freedom freedom) => _rowsOf[freedom];

    public bool IsInDeck(int node) => _deck.Value?.Has(node) == true;

    public bool HasRow(Freedom freedom) => _rowsOf.Contains(freedom);

    public bool IsFixed(Freedom freedom)
    {
        if (_hasExpandedShells && IsPinned(freedom.Node))
            return true;
        var motion = new Motion();
        Add(motion, freedom, 1);
        return motion.Lost.Count == 0 && motion.Terms.All(term => _supported.Contains(_source.Freedoms![term.Row]));
    }

    public void Add(Motion motion, Freedom freedom, double weight)
    {
        _steps = 0;
        Add(motion, freedom, weight, via: null, depth: 0);
    }

    /// <summary>A matrix that was written before its constraints were applied lacks their stiffness.</summary>
    public void RequireConstraintsApplied(INodeDeck deck)
    {
        foreach (Freedom dependent in _source.IsCalculix ? [] : deck.Dependents.Where(HasRow))
        {
            if (deck.ConstraintOn(dependent) is not { } link || !link.Terms.Any(term => HasRow(term.Freedom)))
                continue;
            throw new InputException(_source.Path, null, $"it still has a row for {dependent}, which {link.Name} makes "
                + "dependent, so it was written before the constraints were applied; export the matrix of the "
                + "independent freedoms, such as Nastran's KAA");
        }
    }

    private void Add(Motion motion, Freedom freedom, double weight, Constraint? via, int depth)
    {
        if (Math.Abs(weight) <= 1e-9)
            return;
        int[] rows = [.. _rowsOf[freedom]];
        Constraint? constraint = rows.Length == 0 ? ConstraintOn(freedom) : ConstraintOnShell(freedom, rows.Length);
        if (rows.Length > 0 && constraint is null)
        {
            motion.Terms.AddRange(rows.Select(row => (row, weight / rows.Length)));
        }
        else if (depth > DeepestChain || ++_steps > MostSteps)
        {
            motion.Lost.Add(
                (freedom, double.PositiveInfinity, $"the constraints from {via?.Name} on go round in a circle"));
        }
        else if (constraint is { Fault: null })
        {
            motion.IsDependent |= !constraint.IsHeld;
            foreach ((Freedom other, double factor) in constraint.Terms)
                Add(motion, other, weight * factor, constraint, depth + 1);
        }
        else
        {
            motion.Lost.Add((freedom, weight, constraint?.Fault ?? WhyLost(via)));
        }
    }

    private Constraint? ConstraintOn(Freedom freedom)
    {
        if (_supported.Contains(freedom))
            return Constraint.Held;
        INodeDeck? deck = _deck.Value;
        bool isTurned = _source.IsCalculix && deck?.Has(freedom.Node) == true && deck.IsTransformed(freedom.Node);
        return (isTurned ? Sliding(freedom, deck!) : null) ?? deck?.ConstraintOn(freedom);
    }

    /// <summary>
    /// CalculiX constrains the mean of a shell's faces, and drops just one face's row. The row that is left is not how
    /// the node moves, so the deck's word comes first. Where the node is pinned, or only kept from turning, the face
    /// that is left stands in: it differs from the node only by the rotation times half the thickness.
    /// </summary>
    private Constraint? ConstraintOnShell(Freedom freedom, int rows)
    {
        if (!_hasExpandedShells || IsPinned(freedom.Node))
            return null;
        Constraint? stated = _deck.Value?.ConstraintOn(freedom);
        if (stated?.IsHeld == true)
            return stated;
        return stated is { Fault: null } && !IsWhole(freedom, rows) ? stated : null;
    }

    private bool IsPinned(int node) =>
        Enumerable.Range(1, 3).All(component => _deck.Value?.ConstraintOn(new(node, component))?.IsHeld == true);

    /// <summary>Whether a component has as many rows as the others of its node.</summary>
    private bool IsWhole(Freedom freedom, int rows) =>
        Enumerable.Range(1, 3).All(other => _rowsOf[freedom with { Component = other }].Count() <= rows);

    /// <summary>
    /// CalculiX keeps a transformed node in the basic axes, and drops one component for each direction that is held.
    /// With one held, d·u = 0 gives the lost one. With two, the node moves along their cross product.
    /// </summary>
    private Constraint? Sliding(Freedom freedom, INodeDeck deck)
    {
        Freedom[] kept = [.. Enumerable.Range(1, 3).Select(each => freedom with { Component = each }).Where(HasRow)];
        int axis = freedom.Component - 1;
        Func<int, double>? factorOf = (deck.HeldDirections(freedom.Node), kept.Length) switch
        {
            ([Vector3D held], 2) => other => -held[other] / held[axis],
            ([Vector3D first, Vector3D second], 1) => other => first.Cross(second)[axis] / first.Cross(second)[other],
            _ => null,
        };
        return factorOf is not null && axis < 3 && kept.All(other => Math.Abs(factorOf(other.Component - 1)) < 1e6)
            ? new Constraint("*TRANSFORM", Array.ConvertAll(kept, other => (other, factorOf(other.Component - 1))))
            : null;
    }

    private string WhyLost(Constraint? via)
    {
        const string Remedy = "keep it in the matrix, or list it under the part's \"supports\" if it was held";
        if (_deck.Value is not INodeDeck deck)
            return $"nothing shows that it is held; name the part's deck under \"grids\", {Remedy}";
        string follows = via is null ? "" : $"{via.Name} leads to it, and ";
        string unread = deck.UnreadConstraints.Any()
            ? $" It may depend on {string.Join(" or ", deck.UnreadConstraints)}, whose equations are not worked out."
            : "";
        return $"{follows}the deck does not hold it; {Remedy}.{unread}".TrimEnd('.');
    }
}
