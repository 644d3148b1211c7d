using FixtureMesh.Fitting.Geometry;
using FixtureMesh.Formats.Decks;
using FixtureMesh.Formats.Matrices;
using FixtureMesh.Formats.Meshes;
using FixtureMesh.Formats.Straining;
using FixtureMesh.Formats.Tables;
using FixtureMesh.V1;

namespace FixtureMesh.Formats.Joints;

/// <summary>
/// Ties the nodes that a part covers to its FE freedoms: each node's normal displacement is a weighted sum of the
/// components of its FE node, or of those around it on a face.
/// </summary>
internal sealed class ZoneMap
{
    /// <summary>
    /// A coarse mesh cannot move all the nodes of a finer zone apart, which would make its compliance singular. So a
    /// node between FE nodes gets a spring of its own, this many times as stiff as they are.
    /// </summary>
    private const double LocalStiffness = 1000;

    /// <summary>
    /// To leave out a component that carries the fraction w of the normal changes the compliance by about 2 w².
    /// </summary>
    private const double NegligibleLoss = 0.03, MostLoss = 0.1;

    private static readonly ColumnName FeNode = new("feNode", "fenodeid", "feid", "gridid");

    private readonly JsonEntry _part;
    private readonly MatrixSource _source;
    private readonly JointDraft _draft;
    private readonly NodeMotions _motions;
    private readonly NormalComponents _components;
    private readonly (int Row, double Weight)[][] _weights;
    private readonly List<int> _sprung = [];
    private readonly int[] _covered;
    private readonly Lazy<INodeDeck?> _deck;

    /// <summary>By covered node: the FE nodes that it moves with, and how much of each of their components.</summary>
    private readonly List<(int FeNode, double[] ByComponent)>[] _ties;
    private bool _hasWarnedOfLoss;

    /// <param name="mesh">Null unless the part goes by position.</param>
    public ZoneMap(JsonEntry part, MatrixSource source, PartMesh? mesh, int[] covered, JointDraft draft)
    {
        (_part, _source, _draft, _covered) = (part, source, draft, covered);
        _ties = Array.ConvertAll(covered, _ => new List<(int, double[])>());
        Lazy<INodeDeck?> deck = _deck = mesh is null ? PartDecks.Of(part, source, draft) : new(mesh.Deck);
        _motions = mesh?.Motions ?? new NodeMotions(source, Supported(part), deck);
        if (part["grids"] is not null && deck.Value is INodeDeck named)
            _motions.RequireConstraintsApplied(named);
        _components = new NormalComponents(part, source, mesh, draft);
        _weights = mesh is null ? ByIds(covered) : ByPosition(mesh, covered);
        _components.WarnOfOddNormal(covered);
    }

    /// <summary>K stays in its own units, whatever its rotations are in. C = BᵀK⁻¹B takes the unit from B.</summary>
    public SparseStiffness ToSparse(double stiffnessUnit, bool isFloating)
    {
        Freedom[] freedoms = _source.Freedoms!;
        double[] terms = _source.Matrix.ToTriangle((row, column) =>
            Error($"the matrix is not symmetric between {freedoms[row]} and {freedoms[column]}"));
        var ties = _weights.SelectMany((weights, node) => weights.Select(term => (term.Row, node, term.Weight)))
            .Concat(_sprung.Select((node, spring) => (Row: freedoms.Length + spring, node, Weight: 1.0)));
        double[] normals =
            [.. ties.SelectMany(tie => new[] { tie.Row, tie.node, tie.Weight / Math.Sqrt(stiffnessUnit) })];
        return new SparseStiffness
        {
            Freedoms = freedoms.Length + _sprung.Count,
            TermsArrayId = _draft.Upload.AddArray(_sprung.Count > 0 ? [.. terms, .. SpringsBeside(terms)] : terms),
            NormalsArrayId = _draft.Upload.AddArray(normals),
            Supports = { (_part["supports"]?.Items() ?? []).SelectMany(SupportedRows).Distinct() },
            TemporarySupports = { isFloating ? TemporarySupportRows.Of(TiedNodes(), freedoms, _motions) : [] },
        };
    }

    /// <exception cref="NoInsideException">The matrix and the deck do not show the whole part.</exception>
    public PartInside ToInside(Units units) => _deck.Value is INodeDeck deck
        ? new DeckGauges(deck, _source, _motions, units).Place(_draft.Upload)
        : throw new NoInsideException("nothing shows its elements; name its whole deck under \"grids\"");

    public LoadPath ToLoadPath(Units units)
    {
        (var ties, NormalComponents components, Lazy<INodeDeck?> deck) = (_ties, _components, _deck);
        FeShare ShareOf((int FeNode, double[] ByComponent) tie) =>
            new(tie.FeNode, components.InBasicAxes(tie.FeNode, tie.ByComponent));
        return new LoadPath(new(() => Array.ConvertAll(ties, own => own.Select(ShareOf).ToArray())), units)
        {
            IsTransformed = node => deck.Value is { } known && known.Has(node) && known.IsTransformed(node),
        };
    }

    public double[] ToCompliance()
    {
        FileMatrix matrix = _source.Matrix;
        if (_part["supports"] is { } supports)
            throw supports.Error("a compliance has its supports in it already");
        if (matrix.Rows > Limits.DenseNodes)
            throw Error($"a compliance may have up to {Limits.DenseNodes:N0} rows");
        double[] whole = matrix.ToDense();
        double Between((int Row, double Weight)[] a, (int Row, double Weight)[] b) =>
            a.Sum(i => b.Sum(j => i.Weight * j.Weight * whole[i.Row * matrix.Rows + j.Row]));
        double[] compliance = [.. _weights.SelectMany(a => _weights.Select(b => Between(a, b)))];

        // A compliance does not show the local stiffness, so the spring is just enough to outlast rounding.
        foreach (int node in _sprung)
            compliance[node * (_weights.Length + 1)] *= 1 + 1e-7;
        return compliance;
    }

    /// <summary>Each node's place, and the FE node that it mostly moves with.</summary>
    private (Vector3D Place, int FeNode)[] TiedNodes() =>
    [
        .. from tie in _covered.Zip(_weights)
           where tie.Second.Length > 0
           let row = tie.Second.MaxBy(term => Math.Abs(term.Weight)).Row
           select (_draft.Zone.Places[tie.First], _source.Freedoms![row].Node),
    ];

    private List<double> SpringsBeside(double[] terms)
    {
        double[] diagonal = new double[_source.Matrix.Rows];
        for (int i = 0; i < terms.Length; i += 3)
            diagonal[(int)terms[i]] += terms[i] == terms[i + 1] ? terms[i + 2] : 0;
        List<double> springs = [];
        foreach ((int spring, int node) in _sprung.Index())
        {
            (int Row, double Weight)[] weights = _weights[node];
            double stiffness = weights.Sum(term => term.Weight * term.Weight * diagonal[term.Row])
                / weights.Sum(term => term.Weight * term.Weight);
            springs.AddRange(diagonal.Length + spring, diagonal.Length + spring, LocalStiffness * stiffness);
        }

        return springs;
    }

    private (int, double)[][] ByIds(int[] covered)
    {
        Dictionary<int, (int FeNode, Vector3D? Normal)>? listed = _part["zone"] is { } zone
            ? ReadTable(_draft.Open(_draft.TableOf(zone), [Headings.Node, FeNode]), covered)
            : null;
        (int FeNode, Vector3D? Normal)[] tied =
            Array.ConvertAll(covered, node => listed?[node] ?? (SameId(_draft.Joint.Nodes[node].Id), null));
        int[][] present = Array.ConvertAll(tied, tie => ComponentsOf(tie.FeNode));
        bool areLone = present.All(components => components.Length <= 1);
        var weights = new (int, double)[covered.Length][];
        foreach ((int index, int node) in covered.Index())
        {
            (int feNode, Vector3D? normal) = tied[index];
            RequireAccountedFor(node, feNode, present[index]);
            int? lone = areLone ? present[index].Concat(present.SelectMany(others => others)).FirstOrDefault(3) : null;
            var motion = new Motion();
            _ties[index].Add((feNode, _components.Of(node, feNode, lone, normal)));
            AddAlongNormal(motion, feNode, _ties[index][0].ByComponent);
            weights[index] = WeightsOf(motion, node);
            if (motion.IsDependent && weights[index].Length > 0)
                _sprung.Add(index);
        }

        return RequireFlexible(weights);
    }

    private (int, double)[][] ByPosition(PartMesh mesh, int[] covered)
    {
        var weights = new (int, double)[covered.Length][];
        HashSet<int> taken = [];
        foreach ((int index, int node) in covered.Index())
        {
            (int FeNode, double Weight)[] shares = _draft.Ties[(mesh.Part, node)].Shares();
            List<(int Row, double Weight)> terms = [];
            bool isDependent = false;
            foreach ((int feNode, double share) in shares)
            {
                var motion = new Motion();
                double[] byComponent = _components.Of(node, feNode, null, null);
                _ties[index].Add((feNode, Array.ConvertAll(byComponent, weight => weight * share)));
                AddAlongNormal(motion, feNode, byComponent);
                terms.AddRange(WeightsOf(motion, node).Select(term => (term.Row, term.Weight * share)));
                isDependent |= motion.IsDependent;
            }

            weights[index] = Merged(terms);
            if (weights[index].Length > 0 && (isDependent || shares.Length > 1 || !taken.Add(shares[0].FeNode)))
                _sprung.Add(index);
        }

        return RequireFlexible(weights);
    }

    private (int, double)[][] RequireFlexible((int, double)[][] weights) => weights.Any(terms => terms.Length > 0)
        ? weights
        : throw _part.Error("the part is held along the normal at every node of the zone; check its \"normal\", or say "
            + "\"rigid\": true instead");

    private int[] ComponentsOf(int feNode) =>
        [.. Enumerable.Range(1, 3).Where(component => _motions.HasRow(new Freedom(feNode, component)))];

    /// <summary>A node that neither the matrix nor the deck accounts for is more likely a wrong id.</summary>
    private void RequireAccountedFor(int node, int feNode, int[] present)
    {
        var whole = new Motion();
        if (present.Length == 0)
            AddAlongNormal(whole, feNode, [1, 1, 1]);
        if (whole.Lost.Count(lost => lost.Freedom.Node == feNode) < 3)
            return;
        string otherIds = _part["zone"] is null && !_motions.IsInDeck(feNode)
            ? "if the ids differ, map them with a \"zone\" table, or \"by-position\"; otherwise "
            : "";
        throw Error($"the matrix has no displacement of FE node {feNode}, for node {_draft.Joint.Nodes[node].Id}: "
            + $"{otherIds}{whole.Lost[^1].Why}");
    }

    private int SameId(string nodeId) => Text.Numbers.TryInteger(nodeId, out int id)
        ? id
        : throw _part.Error($"node {nodeId} is no FE id; map the nodes with a \"zone\" table of node and feNode");

    private Dictionary<int, (int, Vector3D?)> ReadTable(Table table, int[] covered)
    {
        Column node = table.Require(Headings.Node), feNode = table.Require(FeNode);
        var normals = NormalColumns.FindWhole(table);
        Dictionary<int, (int, Vector3D?)> zone = [];
        HashSet<int> used = [];
        foreach (TableRow row in table.Rows)
        {
            (int index, int id) = (_draft.NodeOf(table, row, node), table.Integer(row, feNode));
            if (!zone.TryAdd(index, (id, normals?.Read(row))) || !used.Add(id))
                throw table.Error(row, "this node, or its FE node, is listed twice");
        }

        return covered.Except(zone.Keys).FirstOrDefault(-1) is int lacking and >= 0
            ? throw new InputException(table.Path, null, $"node {_draft.Joint.Nodes[lacking].Id} has no row")
            : zone;
    }

    private void AddAlongNormal(Motion motion, int feNode, double[] byComponent)
    {
        foreach ((int axis, double weight) in byComponent.Index())
            _motions.Add(motion, new Freedom(feNode, axis + 1), weight);
    }

    private (int Row, double Weight)[] WeightsOf(Motion motion, int node)
    {
        // A rotation's weight is an arm, in the deck's unit of length, and so says nothing of how little is lost.
        static double Size((Freedom Freedom, double Weight, string) lost) =>
            lost.Freedom.Component > 3 && Math.Abs(lost.Weight) > 1e-6 ? 1 : Math.Abs(lost.Weight);
        foreach (var lost in motion.Lost.Where(lost => Size(lost) > NegligibleLoss).OrderByDescending(Size).Take(1))
        {
            string lack =
                $"the matrix lacks {lost.Freedom}, which node {_draft.Joint.Nodes[node].Id} of the zone needs";
            if (Size(lost) > MostLoss)
                throw Error($"{lack}: {lost.Why}");
            if (!_hasWarnedOfLoss)
                _draft.Warn(_source.Path, $"{lack} for {Size(lost):P0} of its normal; it is taken as held");
            _hasWarnedOfLoss = true;
        }

        return Merged(motion.Terms);
    }

    private static (int Row, double Weight)[] Merged(List<(int Row, double Weight)> terms) =>
    [
        .. terms.GroupBy(term => term.Row, (row, alike) => (Row: row, Weight: alike.Sum(term => term.Weight)))
            .Where(term => term.Weight != 0),
    ];

    private InputException Error(string cause) => new(_source.Path, null, cause);

    /// <summary>The freedoms that a part's "supports" hold.</summary>
    public static IEnumerable<Freedom> Supported(JsonEntry part) =>
        from support in part["supports"]?.Items() ?? []
        from digit in ComponentsOf(support)
        from node in support.Require("nodes").Ids()
        select new Freedom(node, digit - '0');

    private static string ComponentsOf(JsonEntry support)
    {
        string components = support.WithKeys("nodes", "components")["components"]?.Text() ?? "123456";
        return components.Length > 0 && components.All(digit => digit is >= '1' and <= '6')
            ? components
            : throw support.Require("components").Error("must be digits from 1 to 6, such as \"123\"");
    }

    private IEnumerable<int> SupportedRows(JsonEntry support)
    {
        string components = ComponentsOf(support);
        return support.Require("nodes").Ids().SelectMany(RowsOf);

        IEnumerable<int> RowsOf(int node)
        {
            int[] counts =
                [.. Enumerable.Range(1, 6).Select(component => _motions.RowsOf(new Freedom(node, component)).Count())];
            if (counts.Max() == 0)
                throw support.Error($"FE node {node} is not in the matrix");

            // To hold both faces of a shell is to clamp it.
            if (counts.Max() > 1 && components.Distinct().Count() < 6)
                throw support.Error(
                    $"FE node {node} is on a shell, and can only be clamped here; use *BOUNDARY in the deck");
            return components.SelectMany(digit => _motions.RowsOf(new Freedom(node, digit - '0')));
        }
    }
}
