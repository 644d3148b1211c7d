using FixtureMesh.V1;

namespace FixtureMesh.Formats.Tables;

/// <summary>A table's headings, with the reading under which its data rows fit them.</summary>
/// <param name="Top">The first rows under that reading, titles included.</param>
internal sealed record Header(RowSource Reading, TableRow Row, Column[] Columns, TableRow[] Top);

/// <summary>Finds the header: the first row that has the columns asked for, and fits the data below it.</summary>
/// <param name="layouts">The sets of columns that would do.</param>
internal sealed class HeaderSearch(TableSource source, ColumnName[][] layouts)
{
    private const int RowsBeforeHeader = 100, RowsOfData = 30, MostCells = 20_000;

    /// <summary>No reader looks for a column with this key, or takes it for numbers.</summary>
    private const string IgnoredKey = "status";

    private static readonly char[] Marks = ['#', '%', '/', '!'];

    private readonly Dictionary<RowSource, TableRow[]> _tops = [];
    private InputException? _misfit;

    public Header Find()
    {
        (RowSource[] readings, bool isWorkbook) = TableFormats.ReadingsOf(source);
        Header[] found =
        [
            .. WantedOf(readings).Select(reading => FindIn(reading, isWorkbook ? [reading] : readings))
                .OfType<Header>()
                .Take(isWorkbook ? 9 : 1),
        ];
        if (found.Length <= 1)
            return found.FirstOrDefault() ?? throw _misfit ?? NoHeader(readings);
        string sheets = string.Join(", ", found.Select(header => header.Reading.Sheet));
        throw new InputException(
            source.Path, null,
            $"the sheets {sheets} could each be meant; choose one: with --gap-sheet, as Sheet on the page, or with "
            + "\"sheet\" in the joint file");
    }

    /// <summary>The header of a table that stands below another. The rows above it are no part of its reading.</summary>
    public Header FindFrom(TableRow start, RowSource reading)
    {
        RowSource rest = reading with { Rows = reading.Rows.Where(row => row.Number >= start.Number) };
        Header? found = FindIn(rest, [rest]);
        bool IsNumeric(TableRow row) => row.Cells.Count(TypedNumber.Is) > 1;
        if (found is not null && !found.Top.Any(row => row.Number < found.Row.Number && IsNumeric(row)))
            return found;
        throw new InputException(source.Path, $"{reading.Place} {start.Number}",
            $"another table seems to begin here, with {InputException.Quote(string.Join(",", start.Cells))}, but it "
            + "has no headings; give it its own, or save it as a file of its own");
    }

    private RowSource[] WantedOf(RowSource[] readings) =>
        Array.FindAll(readings, reading => source.IsWanted(reading.Sheet)) is [RowSource only] ? [only] : readings;

    /// <summary>
    /// Joins the words that spaces have parted from their heading: a unit, or the Name of "Point Name".
    /// </summary>
    private static string[] Joined(string[] words, int width)
    {
        List<string> headings = [.. words];
        Func<string[], bool>[] rules =
        [
            group => group.Length == 2 && UnitText.Parse(group[1]) is not null && UnitText.Parse(group[0]) is null,
            group => Headings.IsOne(string.Join(' ', group)) && Spelling.Fold(group[0]).Length > 0,
            group => group.Length == 2 && group[1].All(char.IsAsciiDigit),
        ];
        foreach ((Func<string[], bool> belong, int size) in rules.SelectMany(rule => new[] { (rule, 3), (rule, 2) }))
        {
            for (int at = 0; at + size <= headings.Count && headings.Count > width; at++)
            {
                string[] group = [.. headings.GetRange(at, size)];
                if (!belong(group))
                    continue;
                headings.RemoveRange(at + 1, size - 1);
                headings[at] = string.Join(' ', group);
            }
        }

        return [.. headings];
    }

    /// <summary>
    /// A lone mark heads a column of row numbers if the data has a cell for it, and is a comment's otherwise.
    /// </summary>
    private static string[] WithoutMark(string[] cells, int width)
    {
        string first = cells[0].TrimStart(Marks).TrimStart();
        bool isLoneMark = first.Length == 0 && cells[0].Length > 0;
        return isLoneMark && cells.Length > width ? cells[1..] : [first, .. cells[1..]];
    }

    private TableRow[] TopOf(RowSource reading) => _tops.TryGetValue(reading, out TableRow[]? known)
        ? known
        : _tops[reading] = [.. reading.Rows.Where(row => !row.IsBlank).Take(RowsBeforeHeader + RowsOfData)];

    private TableRow[] DataBelow(RowSource reading, int number) =>
        [.. TopOf(reading).Where(row => row.Number > number && !row.IsComment).Take(RowsOfData)];

    private Header? FindIn(RowSource reading, RowSource[] others)
    {
        if (source.Headings is string[] given)
            return Headerless(reading, given);
        foreach (TableRow row in TopOf(reading).Take(RowsBeforeHeader).Where(row => row.Cells.Length <= MostCells))
        {
            string[] words = WithoutMark(row.Cells, row.Cells.Length);
            bool mayBeHeader = Has(ColumnsOf(words)) || (reading.IsSpaced && Has(ColumnsOf(Joined(words, 0))));
            if (mayBeHeader && Fit(row, reading, others) is Header header)
                return header;
        }

        return null;
    }

    /// <summary>A header that is written as a comment need not have the delimiter of the data.</summary>
    private Header? Fit(TableRow row, RowSource own, RowSource[] others)
    {
        bool IsParted(RowSource reading) => DataBelow(reading, row.Number) is var rows
            && rows.Any(data => data.Width > 1) && !(reading.IsSpaced && rows[0][0] is [_, .., ',' or ';']);
        RowSource reading = row.Width == 1 || IsParted(own) ? own : others.FirstOrDefault(IsParted, own);
        int width = DataBelow(reading, row.Number)
            .Where(data => !Headings.IsSummary(data[0]) && !data.Cells.SequenceEqual(row.Cells))
            .Select(data => data.Cells.Count(cell => !reading.IsSpaced || UnitText.Parse(cell) is null))
            .DefaultIfEmpty(row.Cells.Length)
            .Max();
        string[] cells = WithoutMark(row.Cells, own.IsSpaced ? width : row.Cells.Length);
        if (own.IsSpaced)
            cells = Fitted(
                row.Cells, cells, width, hasUnitColumn: cells.Any(cell => Spelling.Fold(cell) is "unit" or "units"));
        if (cells.Length > 0 && Has(ColumnsOf(cells)))
            return new Header(reading, row with { Cells = cells }, ColumnsOf(cells), TopOf(reading));
        _misfit ??= new InputException(source.Path, $"{own.Place} {row.Number}",
            $"these headings cannot be matched to the {width} cells below them; part them with commas or tabs, "
            + "or list the columns under \"columns\" in the joint file");
        return null;
    }

    /// <summary>The spaced headings that are as many as the cells below, or none.</summary>
    private static string[] Fitted(string[] written, string[] unmarked, int width, bool hasUnitColumn)
    {
        width += hasUnitColumn ? 1 : 0;
        string[][] tries = [Joined(unmarked, width), Joined(WithoutMark(written, int.MaxValue), width)];
        return tries.FirstOrDefault(cells => cells.Length == width)
            ?? tries.FirstOrDefault(cells => cells.Length < width) ?? [];
    }

    private Header? Headerless(RowSource reading, string[] given)
    {
        TableRow first = DataBelow(reading, 0)
            .FirstOrDefault(row => row.Width == given.Length && row.Cells.Any(TypedNumber.Is));
        Column[] columns = ColumnsOf(given);
        if (!Has(columns))
            throw new InputException(source.Path, null, $"say which columns hold {Wanted()}");
        return first.Cells is null
            ? null
            : new Header(reading, new TableRow(first.Number - 1, given), columns, TopOf(reading));
    }

    private Column[] ColumnsOf(string[] headings)
    {
        Column[] columns = [.. headings.Select((heading, index) => Column.Headed(index, heading))];

        // "Gap in" is inboard, and no inches, where "Gap out" stands beside it.
        HashSet<string> keys = [.. columns.Select(column => column.Key)];
        foreach (Column column in columns.Where(column => keys.Contains(column.Key + "out")))
            columns[column.Index] = new Column(column.Index, headings[column.Index], null);
        IEnumerable<(string, string)> ignored = source.Ignored.Select(heading => (IgnoredKey, heading));
        foreach ((string held, string heading) in source.Named.Select(use => (use.Key, use.Value)).Concat(ignored))
        {
            string key = Spelling.Fold(heading);
            int at = Array.FindIndex(columns, column =>
                Spelling.Fold(column.Title) == key || Spelling.Fold(headings[column.Index]) == key);
            if (at < 0)
                return [];
            columns[at] = columns[at] with { Key = Spelling.Fold(held), IsNamed = true };
        }

        return columns;
    }

    private bool Has(Column[] columns) => columns.Count(column => column.Title.Length > 0) >= source.LeastColumns
        && layouts.Any(layout => layout.All(name => name.In(columns).Length > 0));

    private string Wanted() =>
        string.Join(", or ", layouts.Select(layout => string.Join(" and ", layout.Select(name => $"'{name.Name}'"))));

    private InputException NoHeader(RowSource[] readings)
    {
        if (readings.SelectMany(TopOf).FirstOrDefault() is not { Cells: not null } first)
            return new InputException(source.Path, null, "the file is empty");
        string named = string.Concat(source.Named.Values.Select(heading => $" with {InputException.Quote(heading)}"));
        string cause = source.Headings is null
            ? $"no header row has the columns {Wanted()}{named} beside the data"
            : $"no row has the {source.Headings.Length} cells that \"columns\" lists";
        return new InputException(source.Path, null,
            $"{cause}; the first row is {InputException.Quote(string.Join(",", first.Cells))}. "
            + "Say what the columns hold: with --read-as or --headings, under Read as on the page, or under "
            + "\"columns\" in the joint file");
    }
}
