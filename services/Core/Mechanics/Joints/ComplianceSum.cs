using System.Runtime.CompilerServices;
using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Mechanics.LooseParts;

namespace FixtureMesh.Mechanics.Joints;

/// <summary>
/// Forms M = Σ Sₚ Cₚ Sₚᵀ row by row, so that no part's compliance Cₚ is ever held whole. Sₚ is +1 where part p lies
/// above a contact point, −1 where it lies below, and 0 elsewhere.
/// <para>
/// An elastic fastener pulls with f = max(0, k (d − rest)), where d = Bᵀr is the sum of the gaps at its hole. That is a
/// contact condition too, between f and the slack s = rest + f / k − d. So each hole adds a row:
/// <code>
///   ⎡r⎤   ⎡     g     ⎤   ⎡  M      −M B    ⎤ ⎡λ⎤
///   ⎣s⎦ = ⎣rest − Bᵀg ⎦ + ⎣−BᵀM  BᵀM B + 1/k⎦ ⎣f⎦
/// </code>
/// </para>
/// </summary>
public sealed class ComplianceSum(JointShape shape)
{
    private readonly double[] _row = new double[GuardedMatrix.StrideOf(shape.Rows)];
    private readonly ILookup<int, (int Hole, double Share)> _springsOn = (
        from hole in Enumerable.Range(0, shape.Springs)
        from at in shape.Holes[hole].Foot
        select (at.Point, Spring: (hole, at.Share))).ToLookup(load => load.Point, load => load.Spring);

    /// <summary>By hole, a spring's row until every point under its foot has added to it.</summary>
    private readonly Dictionary<int, (double[] Row, int Points)> _unfinished = [];
    private readonly Dictionary<int, (int Point, int Column, double Sign)[]> _touches = [];

    /// <summary>Forms the rows of M that belong to one node, padded with zeros.</summary>
    /// <param name="partRow">The row that a part's compliance has at the node, or none for a rigid part.</param>
    public void FormRowsAt(int node, Func<int, double[]> partRow, Action<int, ReadOnlySpan<double>> setRow)
    {
        foreach (int point in shape.PointsAt(node))
        {
            FormRow(point, partRow(shape.Points[point].Upper), partRow(shape.Points[point].Lower), _row);
            setRow(point, _row);
            foreach ((int hole, double share) in _springsOn[point])
                AddToSpring(hole, share, setRow);
        }
    }

    /// <summary>Forms the rows that belong to no node.</summary>
    public void FormBalanceRows(Action<int, ReadOnlySpan<double>> setRow)
    {
        foreach (LoosePart loose in shape.LooseParts)
            loose.FormRows(shape, _row, setRow);
    }

    /// <summary>Sets a point's row of M from the rows that the parts above and below it have at its node.</summary>
    /// <param name="upperRow">Empty for a rigid part. So is <paramref name="lowerRow"/>.</param>
    internal void FormRow(int point, ReadOnlySpan<double> upperRow, ReadOnlySpan<double> lowerRow, Span<double> row)
    {
        row.Clear();
        if (!upperRow.IsEmpty)
            Add(TouchesOf(shape.Points[point].Upper), 1, upperRow, row);
        if (!lowerRow.IsEmpty)
            Add(TouchesOf(shape.Points[point].Lower), -1, lowerRow, row);
        shape.SetSpringTerms(row);
        foreach (LoosePart loose in shape.LooseParts)
        {
            int side = shape.Points[point].SideOf(loose.Part);
            bool isLoaded = !(side > 0 ? upperRow : lowerRow).IsEmpty;
            loose.AddForce(row, shape.Points[point].Node, isLoaded ? side : 0);
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void Add(
        (int Point, int Column, double Sign)[] touches, double side, ReadOnlySpan<double> partRow, Span<double> row)
    {
        foreach ((int point, int column, double sign) in touches)
            row[point] += side * sign * partRow[column];
    }

    private void AddToSpring(int hole, double share, Action<int, ReadOnlySpan<double>> setRow)
    {
        (double[] row, int points) = _unfinished.Remove(hole, out var begun) ? begun : (new double[_row.Length], 0);
        for (int column = 0; column < row.Length; column++)
            row[column] -= share * _row[column];
        if (++points < shape.Holes[hole].Foot.Length)
        {
            _unfinished[hole] = (row, points);
            return;
        }

        row[shape.SpringRow(hole)] += 1 / shape.Holes[hole].Tooling.Stiffness;
        setRow(shape.SpringRow(hole), row);
    }

    /// <summary>The terms of Sₚ that are not zero.</summary>
    private (int Point, int Column, double Sign)[] TouchesOf(int part)
    {
        if (_touches.TryGetValue(part, out var known))
            return known;
        return _touches[part] =
        [
            .. from covered in shape.NodesOf(part).Index()
               from point in shape.PointsAt(covered.Item)
               where shape.Points[point].SideOf(part) != 0
               select (point, covered.Index, (double)shape.Points[point].SideOf(part)),
        ];
    }
}
