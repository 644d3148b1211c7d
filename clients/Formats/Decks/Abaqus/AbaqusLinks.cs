using FixtureMesh.Fitting.Geometry;
using FixtureMesh.Formats.Matrices;

namespace FixtureMesh.Formats.Decks.Abaqus;

/// <summary>
/// The equations and rigid links of an Abaqus or CalculiX deck, by the freedoms that they make dependent.
/// </summary>
internal sealed class AbaqusLinks
{
    public static readonly string[] Keywords = ["equation", "mpc", "rigidbody", "kinematiccoupling"];

    /// <summary>These make freedoms dependent too, in ways that are not worked out.</summary>
    public static readonly string[] UnreadKeywords =
        ["coupling", "distributingcoupling", "shelltosolidcoupling", "embeddedelement", "cyclicsymmetrymodel"];

    private static readonly Vector3D[] Basic = Frame.Basic.DirectionsAt(default);

    private readonly ChosenPiece _chosen;
    private readonly INodeDeck _deck;
    private readonly Dictionary<Freedom, Func<Constraint>> _links = [];

    public AbaqusLinks(ChosenPiece chosen, INodeDeck deck)
    {
        (_chosen, _deck) = (chosen, deck);
        foreach (Block block in chosen.Blocks)
        {
            if (block.Keyword.Name == "equation")
                AddEquations(block);
            else if (block.Keyword.Name == "mpc")
                block.Rows.ForEach(row => AddMpc(block, row));
            else if (block.Keyword.Name == "rigidbody")
                AddRigidBody(block);
            else if (block.Keyword.Name == "kinematiccoupling" && block.Keyword["orientation"] is null)
                block.Rows.ForEach(row => AddCoupled(block, row));
            else if (block.Keyword.Name == "kinematiccoupling" || UnreadKeywords.Contains(block.Keyword.Name))
                Unread.Add($"*{block.Keyword.Written}");
        }
    }

    public SortedSet<string> Unread { get; } = [];

    public IEnumerable<Freedom> Dependents => _links.Keys;

    public Constraint? On(Freedom freedom) => _links.GetValueOrDefault(freedom)?.Invoke();

    private static Constraint Foreign(Block block) =>
        Constraint.Unknown($"{block.Name} ties it to a node that is not of this instance");

    /// <summary>
    /// An equation is its number of terms, and then each term as a node or set, a component and a factor.
    /// </summary>
    private void AddEquations(Block block)
    {
        string[] fields = [.. block.Rows.SelectMany(row => row).Where(field => field.Length > 0)];
        for (int next = 0; next < fields.Length;)
        {
            int count = block.Integer(fields[next++]);
            if (count < 1 || count > (fields.Length - next) / 3)
                throw block.Error($"an equation announces {count} terms, and has fewer");
            AddEquation(block, [.. fields[next..(next += 3 * count)].Chunk(3)]);
        }
    }

    /// <summary>Sets are paired member by member, and a single node serves them all.</summary>
    private void AddEquation(Block block, string[][] terms)
    {
        int[][] nodes = Array.ConvertAll(terms, term => _chosen.Nodes(block, term[0]));
        bool areKnown = nodes.All(members => members.Length == 1 || members.Length == nodes[0].Length);
        (Freedom, double) TermOf(int term, int member) => (
            new Freedom(nodes[term][Math.Min(member, nodes[term].Length - 1)], block.Integer(terms[term][1])),
            block.Real(terms[term][2]));
        foreach ((int member, int node) in nodes[0].Index())
        {
            _links[new Freedom(node, block.Integer(terms[0][1]))] = () => areKnown
                ? Constraint.FromEquation(block.Name, [.. terms.Select((_, term) => TermOf(term, member))])
                : Foreign(block);
        }
    }

    private void AddMpc(Block block, string[] row)
    {
        string type = row[0].ToUpperInvariant();
        if (type is not ("PIN" or "TIE" or "BEAM") || row.Length != 3)
        {
            Unread.Add("*MPC");
            return;
        }

        int[] independent = _chosen.Nodes(block, row[2]);
        foreach ((int member, int node) in _chosen.Nodes(block, row[1]).Index())
        {
            int[] own = independent.Length > 1 ? [.. independent.Skip(member).Take(1)] : independent;
            AddRigid(block, [node], Enumerable.Range(1, type == "PIN" ? 3 : 6), own, hasArm: type == "BEAM");
        }
    }

    private void AddRigidBody(Block block)
    {
        int[] Named(string parameter) => _chosen.Nodes(block, block.Keyword[parameter] ?? "");
        HashSet<int> elements = [.. _chosen.Elements(block, block.Keyword["elset"] ?? "")];
        IEnumerable<int> ofElements = elements.Count == 0
            ? []
            : _chosen.Piece.Elements.Where(element => elements.Contains(element.Id)).SelectMany(each => each.Nodes);
        int[] nodes = [.. Named("nset"), .. Named("pinnset"), .. Named("tienset"), .. ofElements];
        AddRigid(block, nodes.Except(Named("refnode")), [1, 2, 3], Named("refnode"), hasArm: true, Named("rotnode"));
    }

    private void AddCoupled(Block block, string[] row)
    {
        int first = row.Length > 1 ? block.Integer(row[1]) : 1;
        int last = row.Length > 1 ? block.Integer(row[^1]) : 6;
        IEnumerable<int> components =
            Enumerable.Range(1, 6).Where(component => component >= first && component <= last);
        int[] reference = _chosen.Nodes(block, block.Keyword["refnode"] ?? "");
        AddRigid(block, _chosen.Nodes(block, row[0]), components, reference, hasArm: true);
    }

    /// <param name="turning">CalculiX keeps a rigid body's rotations as the displacements of one more node.</param>
    private void AddRigid(
        Block block, IEnumerable<int> nodes, IEnumerable<int> components, int[] reference, bool hasArm,
        int[]? turning = null)
    {
        Constraint Link(Freedom freedom)
        {
            if (reference is not [int node] || !_deck.Has(node) || !_deck.Has(freedom.Node))
                return Foreign(block);
            Vector3D arm = hasArm ? _deck.Position(freedom.Node) - _deck.Position(node) : default;
            Func<int, Freedom>? turnAbout = turning is [int other] ? axis => new Freedom(other, axis + 1) : null;
            return Constraint.Rigid(
                block.Name, freedom, Basic[(freedom.Component - 1) % 3], node, Basic, arm, turnAbout);
        }

        foreach (Freedom freedom in nodes.SelectMany(_ => components, (node, at) => new Freedom(node, at)))
            _links[freedom] = () => Link(freedom);
    }
}
