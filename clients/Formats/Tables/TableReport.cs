using FixtureMesh.V1;

namespace FixtureMesh.Formats.Tables;

/// <param name="Use">What it was read as, or null if it was ignored.</param>
/// <param name="UnitSource">Where its unit came from. Null if it has none.</param>
public sealed record ColumnReport(string Heading, string? Use, string? Unit = null, string? UnitSource = null);

/// <summary>What was understood of one table.</summary>
public sealed class TableReport(string file, ColumnReport[] columns)
{
    public const string OutsideTheRange = "rows outside the chosen range";

    public string File => file;

    public IList<ColumnReport> Columns => columns;

    public int Rows { get; internal set; }

    /// <summary>The number of the first row of data that was read, as a spreadsheet shows it.</summary>
    public int FirstRow { get; private set; } = int.MaxValue;

    public int LastRow { get; private set; }

    /// <summary>The numbers of rows or values that were dropped or merged, by the reason.</summary>
    public OrderedDictionary<string, int> Dropped { get; } = [];

    public FitQuality? Fit { get; private set; }

    /// <summary>Adds what the fit has found of a table of gaps.</summary>
    internal void Complete(Measurement record)
    {
        Fit = record.Fit;
        foreach (DroppedPoints dropped in record.Dropped)
            Drop(dropped.Reason, dropped.Count);
        foreach (ColumnUse axis in record.Points.Columns.Where(column => column.Use is "x" or "y" or "z"))
        {
            int index = Array.FindIndex(columns, column => column.Use == axis.Use);
            columns[index] = columns[index] with { Unit = axis.Unit, UnitSource = axis.UnitSource };
        }
    }

    internal TableRow Noted(TableRow row)
    {
        (FirstRow, LastRow) = (Math.Min(FirstRow, row.Number), Math.Max(LastRow, row.Number));
        return row;
    }

    internal void Drop(string reason, int count)
    {
        if (count > 0)
            Dropped[reason] = count;
    }
}
