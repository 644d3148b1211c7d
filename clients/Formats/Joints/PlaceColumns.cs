using FixtureMesh.Fitting.Geometry;
using FixtureMesh.Formats.Tables;

namespace FixtureMesh.Formats.Joints;

/// <summary>
/// The coordinates of a table of nodes, holes or measured points: any two of x, y and z, or all three.
/// </summary>
internal sealed class PlaceColumns
{
    private static readonly ColumnName[] Axes = [Headings.X, Headings.Y, Headings.Z];

    private readonly Table _table;
    private readonly Column?[] _columns;

    /// <param name="taken">Columns that hold something else, as a z may hold the gap.</param>
    public PlaceColumns(Table table, params Column[] taken)
    {
        _table = table;
        bool IsUsable(Column column) =>
            !taken.Contains(column) && (column.Key != "z" || table.Rows.Any(row => row[column.Index].Length > 0));
        _columns = [.. Axes.Select(axis =>
            table.Find(axis) is { } found && IsUsable(found) ? table.Use(found, axis.Name) : null)];
        if (Columns.Count() < 2)
            throw table.HeaderError("it needs two of the columns 'x', 'y' and 'z'");
    }

    public IEnumerable<Column> Columns => _columns.OfType<Column>();

    public bool HasAllThree => _columns is [not null, not null, not null];

    /// <summary>The sets of columns that give a place, each beside some others.</summary>
    public static ColumnName[][] Layouts(params ColumnName[] others) =>
        [[.. others, Axes[0], Axes[1]], [.. others, Axes[0], Axes[2]], [.. others, Axes[1], Axes[2]]];

    /// <summary>In mm. A coordinate that the table lacks is 0.</summary>
    public Vector3D Read(TableRow row) => new(Coordinate(row, 0), Coordinate(row, 1), Coordinate(row, 2));

    /// <summary>Adds x, y and z in mm. A coordinate that the table lacks is NaN.</summary>
    public void AddTo(List<double> values, TableRow row)
    {
        for (int axis = 0; axis < 3; axis++)
            values.Add(_columns[axis] is null ? double.NaN : Coordinate(row, axis));
    }

    /// <summary>
    /// A point's place on the joint. A table with only x and y gives the joint's own, in whatever plane.
    /// </summary>
    public (double X, double Y) OnJoint(Vector3D point, JointPlane plane)
    {
        if (HasAllThree)
            return plane.Map(point);
        if (_columns[2] is null)
            return plane.Map(point.X, point.Y);
        return _columns[plane.Dropped] is null
            ? plane.Map(point[plane.First], point[plane.Second])
            : throw _table.HeaderError(
                $"the joint lies in the {plane.Name} plane, so the table needs those two coordinates");
    }

    private double Coordinate(TableRow row, int axis)
    {
        // No joint reaches this far, and the square of a coordinate must stay finite.
        const double Farthest = 1e12;
        if (_columns[axis] is not Column column)
            return 0;
        return _table.Length(row, column) is var length && Math.Abs(length) < Farthest
            ? length
            : throw _table.Error(row, column, "this coordinate is out of range");
    }
}
