using FixtureMesh.Fitting.Gaps;
using FixtureMesh.Formats.Tables;

namespace FixtureMesh.Formats.Gaps;

/// <summary>Reads the cells that hold gaps.</summary>
/// <param name="mayBeEmpty">
/// Scanners and pandas leave a missed point's cell empty. In a table by node, that is more likely a slip.
/// </param>
internal sealed class GapCells(Table table, bool mayBeEmpty)
{
    /// <summary>The cells such as &lt;0.05, with which a fitter says that the thinnest blade did not go in.</summary>
    public int Bounds { get; private set; }

    /// <summary>The number in a cell as it is written, without a unit or the sign of a bound.</summary>
    public static double? NumberIn(string cell) =>
        TypedNumber.ParseEither(UnitText.SplitCell(cell.TrimStart('<', '≤', '>', '≥', '=', ' ')).Number);

    /// <summary>In mm. NaN if the point was missed. A gap that is below some bound is taken as that bound.</summary>
    public double Read(TableRow row, Column column)
    {
        string cell = row[column.Index];
        if (MissingValues.IsWord(cell) || (cell.Length == 0 && mayBeEmpty && column.Index < row.Cells.Length))
            return double.NaN;
        if (cell is ['>' or '≥', ..])
            throw table.Error(
                row, column, $"{InputException.Quote(cell)} does not say how wide the gap is; measure it");
        if (cell is ['<' or '≤', ..])
        {
            row = row with { Cells = [.. row.Cells] };
            row.Cells[column.Index] = cell.TrimStart('<', '≤', '=', ' ');
            Bounds++;
        }

        (double number, double size) = table.Quantity(row, column, isLength: true);
        if (MissingValues.IsCode(number, size))
            return double.NaN;
        return number * size >= -MissingValues.WidestGap
            ? number * size
            : throw table.Error(row, column, $"no parts overlap by {-number * size:G6} mm; check the unit, "
                + "or write NaN if the point was missed");
    }
}
