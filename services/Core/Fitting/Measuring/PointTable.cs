using FixtureMesh.Fitting.Gaps;
using FixtureMesh.Fitting.Geometry;
using FixtureMesh.V1;

namespace FixtureMesh.Fitting.Measuring;

/// <summary>A table of gaps with the values of its array, which are laid out as MeasuredPoints says.</summary>
internal sealed class PointTable(GapTable given, ReadOnlyMemory<double> values)
{
    /// <summary>No joint reaches this far, and the square of a coordinate must stay finite.</summary>
    private const double Farthest = 1e12;

    private readonly int _rowLength = given.Points?.RowLength() ?? 0, _firstGap = given.Points?.PlaceValues() ?? 0;

    public GapTable Given => given;

    public MeasuredPoints Points => given.Points;

    public ReadOnlyMemory<double> Values => values;

    public IEnumerable<int> Rows => Enumerable.Range(0, Points.Count);

    /// <summary>Every gap that it holds, of all its aircraft.</summary>
    public IEnumerable<double> Gaps =>
        Rows.SelectMany(row => Enumerable.Range(0, Points.GapColumns).Select(column => GapOf(row, column)));

    public bool HasAxis(int axis) => !double.IsNaN(At(0, axis));

    /// <summary>A coordinate that the table lacks is 0.</summary>
    public Vector3D PlaceOf(int row) => new(Coordinate(row, 0), Coordinate(row, 1), Coordinate(row, 2));

    public int NodeOf(int row) => (int)At(row, 0);

    public int GroupOf(int row) => Points.Groups > 1 ? (int)At(row, _rowLength - 1) : 0;

    /// <summary>NaN if the point was missed.</summary>
    public double GapOf(int row, int column) =>
        At(row, _firstGap + column) is var gap && double.IsFinite(gap) && !MissingValues.IsCode(gap, 1)
            ? gap
            : double.NaN;

    /// <summary>A reader makes none of these mistakes, but any program may send a table.</summary>
    public void RequireWellFormed(int nodes, FitLog log)
    {
        bool isByPlace = Points.Placing == Placing.Coordinates;
        if (isByPlace && Enumerable.Range(0, 3).Count(HasAxis) < 2)
            throw log.Error("point 0 has a coordinate that is not finite");
        foreach (int row in Rows)
        {
            if (isByPlace && !(PlaceOf(row).Length < Farthest))
                throw log.Error($"point {row} has a coordinate that is not finite, or out of range");
            if (!isByPlace && !IsIndex(At(row, 0), nodes))
                throw log.Error($"point {row} does not have the index of a node");
            if (Points.Groups > 1 && !IsIndex(At(row, _rowLength - 1), Points.Groups))
                throw log.Error($"point {row} does not have the index of a group");
        }
    }

    private static bool IsIndex(double value, int count) => double.IsInteger(value) && value >= 0 && value < count;

    private double Coordinate(int row, int axis) => HasAxis(axis) ? At(row, axis) : 0;

    private double At(int row, int index) => values.Span[row * _rowLength + index];
}
