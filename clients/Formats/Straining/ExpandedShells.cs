using FixtureMesh.Fitting.Geometry;
using FixtureMesh.Formats.Decks;
using FixtureMesh.Formats.Joints;
using FixtureMesh.Formats.Matrices;
using FixtureMesh.Formats.Meshes;

namespace FixtureMesh.Formats.Straining;

/// <summary>
/// CalculiX turns each shell into a solid. A shell's node becomes one on its bottom face and one on its top, along the
/// mean normal there, and the matrix lists both under the node's id. Where shells fold or change their section, the
/// node stays one rigid knot instead, and its rotations are listed under an id that the deck does not have.
/// </summary>
internal sealed class ExpandedShells
{
    /// <summary>CalculiX makes a knot where normals part by over 20°.</summary>
    private const double LeastSmoothCosine = 0.94;

    private readonly INodeDeck _deck;
    private readonly NodeMotions _motions;
    private readonly ILookup<int, Face> _facesAt;

    /// <summary>By a knot's node, the id under which its rotations are listed.</summary>
    private readonly Dictionary<int, int> _turnsOf;

    public ExpandedShells(INodeDeck deck, MatrixSource source, NodeMotions motions, Face[] shells)
    {
        (_deck, _motions) = (deck, motions);
        _facesAt = shells.SelectMany(face => face.Nodes.Where(node => node != 0), (face, node) => (face, node))
            .ToLookup(at => at.node, at => at.face);
        int[] knots = [.. _facesAt.Select(faces => faces.Key).Where(IsKnot).Order()];
        int[] turns = [.. ExpansionsIn(source.Freedoms!).Select(id => id - 1)];
        _turnsOf = knots.Length == turns.Length
            ? knots.Zip(turns).ToDictionary()
            : throw new NoInsideException(
                $"CalculiX has made {turns.Length:N0} rigid knots in it, and its shells account for {knots.Length:N0}, "
                + "so their rotations cannot be told apart. Mesh it with solids, or leave out its beams");
    }

    /// <param name="height">Along the face's own normal, from its nodes.</param>
    /// <param name="isTop">Whether that is the face toward which the normal points.</param>
    public Fibre Of(int node, Face face, double height, bool isTop)
    {
        if (_turnsOf.TryGetValue(node, out int turning))
            return OfKnot(node, turning, face.Normal * height);

        Vector3D normal = Vector3D.Mean([.. _facesAt[node].Select(each => NormalAt(node, each))]).Unit;
        var moves = AlongAxes(node, freedom => TermsOf(freedom, face, isTop));
        return new Fibre(_deck.Position(node) + normal * height, [.. moves]);
    }

    private static IEnumerable<(int Row, Vector3D Way)> AlongAxes(
        int node, Func<Freedom, IEnumerable<(int Row, double Weight)>> termsOf) =>
        from axis in Enumerable.Range(0, 3)
        from term in termsOf(new Freedom(node, axis + 1))
        select (term.Row, Vector3D.Axis(axis) * term.Weight);

    private static Vector3D NormalAt(int node, Face face) =>
        face.Nodes.IndexOf(node) is int corner && corner < face.Corners ? face.NormalAtCorner(corner) : face.Normal;

    /// <summary>Each knot's rotations are followed by its expansion, which has one row.</summary>
    private IEnumerable<int> ExpansionsIn(Freedom[] freedoms)
    {
        HashSet<int> single =
        [
            .. freedoms.Where(freedom => !_deck.Has(freedom.Node)).GroupBy(freedom => freedom.Node)
                .Where(rows => rows.All(row => row.Component == 1))
                .Select(rows => rows.Key),
        ];
        return single.Where(id => !single.Contains(id + 1)).Order();
    }

    private bool IsKnot(int node)
    {
        Freedom[] own = [.. Enumerable.Range(1, 3).Select(component => new Freedom(node, component))];
        if (own.Any(freedom => _motions.RowsOf(freedom).Count() > 1))
            return false;
        Face first = _facesAt[node].First();
        bool IsLike(Face other) => NormalAt(node, other).Dot(NormalAt(node, first)) > LeastSmoothCosine
            && other.Element!.Section == first.Element!.Section;
        bool isFree = Enumerable.Range(1, 6).All(component => _deck.ConstraintOn(new Freedom(node, component)) is null);
        return !_facesAt[node].All(IsLike) || (isFree && own.All(_motions.HasRow));
    }

    private Fibre OfKnot(int node, int turning, Vector3D arm)
    {
        var turns = AlongAxes(turning, OwnRows).Select(turn => (turn.Row, turn.Way.Cross(arm)));
        return new Fibre(_deck.Position(node) + arm, [.. AlongAxes(node, MeanOf), .. turns]);
    }

    /// <summary>
    /// A constraint acts on the mean of the two faces, and takes the bottom one's row. One on a rotation takes a row
    /// too, and leaves both faces to move alike.
    /// </summary>
    private IEnumerable<(int Row, double Weight)> TermsOf(Freedom freedom, Face face, bool isTop)
    {
        int[] rows = [.. _motions.RowsOf(freedom)];
        int whole = face.Nodes[face.Corners] == 0 || face.Corners == 3 ? 2 : 3;
        if (rows.Length > whole)
            throw new NoInsideException("CalculiX has expanded its shells layer by layer, which is not read");
        if (rows.Length == whole)
            return [(isTop ? rows[^1] : rows[0], 1)];
        if (IsClamped(freedom.Node))
            return [];
        if (_deck.ConstraintOn(freedom) is null)
            return rows.Length > 0 && HoldsATurn(freedom.Node) ? [(rows[^1], 1)] : throw FibreMotions.Lacks(freedom);

        (int, double)[] mean = [.. MeanOf(freedom)];
        if (rows.Length == 0)
            return mean;
        return isTop ? [(rows[^1], 1)] : [(rows[^1], -1), .. mean.Select(term => (term.Item1, 2 * term.Item2))];
    }

    private IEnumerable<(int Row, double Weight)> MeanOf(Freedom freedom)
    {
        Constraint? constraint = _deck.ConstraintOn(freedom);
        if (constraint is null)
            return _motions.HasRow(freedom) ? OwnRows(freedom) : throw FibreMotions.Lacks(freedom);
        var mean = new Motion();
        foreach ((Freedom other, double weight) in constraint.Terms)
            _motions.Add(mean, other, weight);
        return constraint.Fault is null && mean.Lost.Count == 0 ? mean.Terms : throw FibreMotions.Lacks(freedom);
    }

    private IEnumerable<(int Row, double Weight)> OwnRows(Freedom freedom) =>
        _motions.RowsOf(freedom).Select(row => (row, 1.0));

    private bool IsHeld(int node, int component) => _deck.ConstraintOn(new Freedom(node, component))?.IsHeld == true;

    private bool IsClamped(int node) => Enumerable.Range(1, 6).All(component => IsHeld(node, component));

    private bool HoldsATurn(int node) => Enumerable.Range(4, 3).Any(component => IsHeld(node, component));
}
