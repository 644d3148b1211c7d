using FixtureMesh.Formats.Gaps;

namespace FixtureMesh.Formats.Tables;

/// <summary>
/// A file may hold one table below another, each under titles and headings of its own. Rows that a user picks must be
/// read under theirs, or they would get another table's unit, columns or aircraft.
/// </summary>
internal static class StackedTables
{
    private const int RowsToCompare = 30;

    /// <summary>The first line above the range's own table, or null if the range lies in the first table.</summary>
    /// <param name="belowHeader">All that follows the first table's headings.</param>
    public static TableRow? StartOf(RowRange range, IEnumerable<TableRow> belowHeader)
    {
        IEnumerable<TableRow> rows = belowHeader.Where(row => !row.IsBlank);
        TableRow[] picked = [.. rows.Where(row => range.Contains(row) && !row.IsComment).Take(RowsToCompare)];
        if (picked.Length == 0)
            return null;
        TableRow usual = picked.MaxBy(NumbersIn);
        TableRow? start = null;
        bool followsData = false;
        foreach (TableRow row in rows)
        {
            bool isData = IsLike(usual, row);
            if (isData && row.Number >= range.First)
                break;
            start = followsData && !isData ? row : start;
            followsData = isData;
        }

        return start;
    }

    private static bool IsLike(TableRow usual, TableRow row)
    {
        bool hasNumbers = 2 * NumbersIn(row) >= NumbersIn(usual);
        bool isTitle = row.IsComment || row[0].EndsWith(':') || (NamesAnAircraft(row) && !NamesAnAircraft(usual));
        return hasNumbers && !isTitle;
    }

    private static int NumbersIn(TableRow row) =>
        row.Cells.Count(cell => TypedNumber.Is(UnitText.SplitCell(cell.TrimStart('<')).Number));

    private static bool NamesAnAircraft(TableRow row) => TitledAircraft.IsNamedIn(string.Join(", ", row.Cells));
}
