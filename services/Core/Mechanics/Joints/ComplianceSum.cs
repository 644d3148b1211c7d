using System.Runtime.CompilerServices;
using FixtureMesh.Mechanics.Algebra;

namespace FixtureMesh.Mechanics.Joints;

/// <summary>
/// Forms M = Σ Sₚ Cₚ Sₚᵀ row by row, so that no part's compliance Cₚ is ever held whole. Sₚ is +1 where part p lies
/// above a contact point, −1 where it lies below, and 0 elsewhere.
/// </summary>
public sealed class ComplianceSum(JointShape shape)
{
    private readonly Dictionary<int, (int Point, int Column, double Sign)[]> _touches = [];

    /// <summary>Sets a point's row of M from the rows that the parts above and below it have at its node.</summary>
    /// <param name="upperRow">Empty for a rigid part. So is <paramref name="lowerRow"/>.</param>
    public void FormRow(int point, ReadOnlySpan<double> upperRow, ReadOnlySpan<double> lowerRow, Span<double> row)
    {
        row.Clear();
        if (!upperRow.IsEmpty)
            Add(TouchesOf(shape.Points[point].Upper), 1, upperRow, row);
        if (!lowerRow.IsEmpty)
            Add(TouchesOf(shape.Points[point].Lower), -1, lowerRow, row);
    }

    [MethodImpl(Simd.Hot)]
    private static void Add(
        (int Point, int Column, double Sign)[] touches, double side, ReadOnlySpan<double> partRow, Span<double> row)
    {
        foreach ((int point, int column, double sign) in touches)
            row[point] += side * sign * partRow[column];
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
