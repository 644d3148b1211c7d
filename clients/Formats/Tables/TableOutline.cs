using FixtureMesh.V1;

namespace FixtureMesh.Formats.Tables;

/// <summary>What a user needs to see of a table to say how it is read, even if the reader refuses it.</summary>
/// <param name="Sheets">Empty unless it is a workbook.</param>
/// <param name="Headings">Empty if it has no row of headings.</param>
/// <param name="Top">Its first rows of data.</param>
internal sealed record TableOutline(string[] Sheets, string? Sheet, string[] Headings, TableRow[] Top)
{
    private const int RowsShown = 3, RowsSearched = 100;

    public bool Has(string heading) =>
        Headings.Any(own => Spelling.Fold(own) == Column.Headed(0, heading).Key);

    public static TableOutline Of(TableSource source, ColumnName[][] layouts)
    {
        RowSource[] readings = Attempt(() => TableFormats.ReadingsOf(source with { Sheet = null }).Readings) ?? [];
        string[] sheets = [.. readings.Select(reading => reading.Sheet).OfType<string>()];
        if (Attempt(() => Table.Open(source, layouts)) is Table table)
        {
            string[] headings = source.Headings is null ? [.. table.Columns.Select(column => column.Title)] : [];
            TableRow[] top = Attempt(() => table.Rows.Take(RowsShown).ToArray()) ?? [];
            return new TableOutline(sheets, table.Sheet, headings, top);
        }

        RowSource[] candidates = sheets.Length > 1 ? [.. readings.Where(each => each.Sheet == source.Sheet)] : readings;
        return candidates.Select(reading => Attempt(() => Guess(reading, sheets))).FirstOrDefault(each => each != null)
            ?? new TableOutline(sheets, null, [], []);
    }

    /// <summary>The data begins at the first row with two numbers, and a row as wide above it is the header.</summary>
    private static TableOutline? Guess(RowSource reading, string[] sheets)
    {
        TableRow[] rows = [.. reading.Rows.Where(row => !row.IsBlank).Take(RowsSearched)];
        bool IsData(TableRow row) => row.Cells.Count(TypedNumber.Is) >= Math.Min(2, row.Width - 1) && row.Width > 1
            && !row.Cells.Any(cell => cell.AsSpan().ContainsAny(';', '\t', '|'));
        int first = Array.FindIndex(rows, IsData);
        if (first < 0)
            return null;
        TableRow header = rows[..first].FirstOrDefault(row => row.Width >= rows[first].Width);
        string[] headings = [.. (header.Cells ?? []).Select((cell, index) => Column.Headed(index, cell).Title)];
        return new TableOutline(sheets, reading.Sheet, headings, [.. rows.Skip(first).Take(RowsShown)]);
    }

    private static T? Attempt<T>(Func<T?> read)
        where T : class
    {
        try
        {
            return read();
        }
        catch (InputException)
        {
            // The reading proper reports it.
            return null;
        }
    }
}
