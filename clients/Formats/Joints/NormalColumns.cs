using FixtureMesh.Fitting.Geometry;
using FixtureMesh.Formats.Tables;

namespace FixtureMesh.Formats.Joints;

/// <summary>The three components of a normal in a table.</summary>
internal sealed class NormalColumns(Table table, Column[] columns)
{
    private static readonly ColumnName[] Names = [new("nx", "normalx"), new("ny", "normaly"), new("nz", "normalz")];

    /// <summary>Null unless the table has all three.</summary>
    public static NormalColumns? Find(Table table) =>
        Names.All(name => table.Find(name) is not null) ? Require(table) : null;

    /// <summary>Null if the table has none. To have only some is an error.</summary>
    public static NormalColumns? FindWhole(Table table) =>
        Names.Any(name => table.Find(name) is not null) ? Require(table) : null;

    public Vector3D Read(TableRow row)
    {
        Vector3D normal =
            new(table.Number(row, columns[0]), table.Number(row, columns[1]), table.Number(row, columns[2]));
        return normal.Length is > 0 and < double.MaxValue ? normal : throw table.Error(row, "the normal has no length");
    }

    private static NormalColumns Require(Table table) => new(table, Array.ConvertAll(Names, table.Require));
}
