using System.Text.RegularExpressions;

namespace FixtureMesh.Formats.Tables;

/// <summary>The rows under a header, and their cells as ids, numbers, lengths and forces.</summary>
internal sealed partial class Table
{
    /// <summary>So many numbers settle the decimal mark of a long table.</summary>
    private const int MarksToSee = 20_000;

    private readonly TableSource _source;
    private readonly RowSource _reading;
    private readonly TableRow _header;
    private readonly Lazy<char?> _decimalMark;
    private readonly HashSet<int> _notData = [];
    private readonly int? _announcedRows;

    private Table(TableSource source, Header header)
    {
        (_source, _reading, _header) = (source, header.Reading, header.Row);
        _decimalMark = new(FindDecimalMark);
        Column[] columns = header.Columns;
        foreach (TableRow row in header.Top.Where(row => row.Number > _header.Number).Take(2))
        {
            if (IsUnitRow(row) && _notData.Add(row.Number))
                columns = Array.ConvertAll(columns, column => column with
                {
                    Unit = UnitText.Parse(UnitCellOf(row, column)) ?? column.Unit,
                    UnreadUnit = column.UnreadUnit ?? UnreadUnitIn(UnitCellOf(row, column)),
                    Text = $"{column.Text} {row[column.Index].Trim('-', ':', '=')}",
                });
            else if (IsCountRow(row, out int count) && _notData.Add(row.Number))
                _announcedRows = count;
            else
                break;
        }

        Columns = columns;
        Report = new TableReport(source.Path, [.. columns.Select(column => new ColumnReport(column.Title, null))]);
        IEnumerable<TableRow> titles = header.Top
            .TakeWhile(row => row.Number <= (source.Rows?.Last ?? int.MaxValue))
            .Where(row => row.Number < _header.Number || (row.Number > _header.Number && row.IsComment));
        string between = _reading.IsSpaced ? " " : ", ";
        string[] lines = [.. titles.Select(row => string.Join(between, row.Cells[..row.Width]))];
        (Titles, Units) = (lines, new TableUnits(this, source, [.. lines]));
    }

    public string Path => _source.Path;

    public IReadOnlyList<Column> Columns { get; }

    /// <inheritdoc cref="RowSource.LastResort"/>
    public string? LastResort => _reading.LastResort;

    public TableUnits Units { get; }

    /// <summary>The lines around the header that are no data.</summary>
    public IReadOnlyList<string> Titles { get; }

    public string? Sheet => _reading.Sheet;

    /// <inheritdoc cref="TableSource.Aircraft"/>
    public string? WantedAircraft => _source.Aircraft;

    public TableReport Report { get; }

    /// <summary>The data, without blank rows, comments, summaries and repeats of the header.</summary>
    public IEnumerable<TableRow> Rows
    {
        get
        {
            int rows = 0, summaries = 0, outside = 0;
            foreach (TableRow row in _reading.Rows.Where(IsBelowHeader))
            {
                bool isSummary = IsSummary(row);
                (rows, summaries) = isSummary ? (rows, summaries + 1) : (rows + 1, summaries);
                if (isSummary)
                    continue;
                if (_source.Rows?.Contains(row) == false)
                    outside++;
                else
                    yield return Report.Noted(Checked(row));
            }

            Report.Rows = rows;
            Report.Drop("summary rows", summaries);
            Report.Drop(TableReport.OutsideTheRange, outside);
            if (rows != (_announcedRows ?? rows))
                throw Error(
                    _header, $"the line below the header announces {_announcedRows:N0} rows, but {rows:N0} follow");
        }
    }

    /// <param name="layouts">The sets of columns that would do.</param>
    public static Table Open(TableSource source, params ColumnName[][] layouts)
    {
        var search = new HeaderSearch(source, layouts);
        Header first = search.Find();
        IEnumerable<TableRow> below = first.Reading.Rows.Where(row => row.Number > first.Row.Number);
        TableRow? later = source.Rows is null ? null : StackedTables.StartOf(source.Rows, below);
        return new Table(source, later is TableRow start ? search.FindFrom(start, first.Reading) : first);
    }

    public bool IsWanted(string aircraft) => _source.IsWanted(aircraft);

    public Column? Find(ColumnName name) => name.In(Columns) switch
    {
        [] => null,
        [Column only] => only,
        var several => throw HeaderError(
            $"the columns {string.Join(" and ", several.Select(column => column.Label))} could each be "
                + $"'{name.Name}'; keep one"),
    };

    /// <summary>Finds a column, and notes that it is read.</summary>
    public Column? Take(ColumnName name) => Find(name) is Column column ? Use(column, name.Name) : null;

    public Column Require(ColumnName name) => Take(name) ?? throw HeaderError($"there is no column '{name.Name}'");

    public Column Use(Column column, string use)
    {
        Report.Columns[column.Index] = Report.Columns[column.Index] with { Use = use };
        return column;
    }

    /// <summary>Reads an id. A spreadsheet's 12.0, and NumPy's 1.2e+01, are the same id as 12.</summary>
    public string Id(TableRow row, Column column)
    {
        string id = Filled(row, column, "the cell is empty");
        if (_reading.IsEncodingGuessed && !System.Text.Ascii.IsValid(id))
            throw Error(row, column, $"{InputException.Quote(id)} is not Unicode text; save the file as UTF-8, or name its \"encoding\" in the joint file");
        if (!id.AsSpan().ContainsAny('.', ',', '+') || !FloatId().IsMatch(id))
            return id;
        return Number(row, column) is var number && double.IsInteger(number) && number < 1e15 ? $"{number:F0}" : id;
    }

    /// <summary>Reads a length in mm.</summary>
    public double Length(TableRow row, Column column) => Product(Quantity(row, column, isLength: true));

    /// <summary>Reads a force in N.</summary>
    public double Force(TableRow row, Column column) => Product(Quantity(row, column, isLength: false));

    /// <summary>The number as it is written, and the size of its unit.</summary>
    public (double Number, double Size) Quantity(TableRow row, Column column, bool isLength)
    {
        (string number, Unit? own) = UnitText.SplitCell(row[column.Index]);
        double value = own is null ? Number(row, column) : Parse(number, row, column);
        return (value, Units.SizeOf(row, column, own, isLength));
    }

    public int Integer(TableRow row, Column column) =>
        Text.Numbers.TryInteger(Id(row, column), out int value)
            ? value
            : throw Error(row, column, $"{InputException.Quote(row[column.Index])} is not a whole number");

    public double Number(TableRow row, Column column) =>
        Parse(Filled(row, column, "the cell is empty, and an empty cell is not taken for zero"), row, column);

    public InputException HeaderError(string cause) => Error(_header, cause);

    public InputException Error(TableRow row, string cause) =>
        new(Path, $"{_reading.Place} {Math.Max(1, row.Number)}", cause);

    public InputException Error(TableRow row, Column column, string cause) =>
        new(Path, $"{_reading.Place} {row.Number}, column {column.Label}", cause);

    private static double Product((double Number, double Size) quantity) => quantity.Number * quantity.Size;

    /// <summary>A mark before a row of units is no cell of it.</summary>
    private string UnitCellOf(TableRow row, Column column)
    {
        int shift = _reading.IsSpaced && row.IsComment && row.Cells.Length > _header.Cells.Length ? 1 : 0;
        return row[column.Index + shift].TrimStart('#', '%', '/');
    }

    private static string? UnreadUnitIn(string cell) =>
        UnitText.Parse(cell) is null && UnitScales.LooksLikeAUnit(cell.Trim('[', ']', '(', ')')) ? cell : null;

    /// <summary>A row of units, or of the dashes with which Markdown rules off its headings.</summary>
    private bool IsUnitRow(TableRow row)
    {
        bool hasNumbers =
            row.Cells.Any(cell => UnitText.Parse(cell) is null && cell.AsSpan().ContainsAnyInRange('0', '9'));
        bool isAligned = !_reading.IsSpaced || row.Cells.Length >= _header.Cells.Length;
        bool hasUnits = row.Cells.Any(cell => UnitText.Parse(cell) is not null) && !row[0].Contains(':');
        if (hasUnits && !hasNumbers && !isAligned && !row.IsComment)
            throw Error(row, "these units cannot be matched to their columns; put each in its heading");
        bool isProse = row.IsComment && row.Cells.Any(cell => cell.Length > 2 && UnitText.Parse(cell) is null);
        return !hasNumbers
            && ((hasUnits && isAligned && !isProse) || row.Cells.All(cell => cell.Trim('-', ':', '=').Length == 0));
    }

    /// <summary>Point clouds are often written with their number of points on a line of its own.</summary>
    private bool IsCountRow(TableRow row, out int count) =>
        Text.Numbers.TryInteger(row[0], out count) && row.Width == 1 && _header.Width > 2 && _source.LeastColumns > 1;

    /// <summary>Lettered ids come to SD and MAX too, so a full row with such an id is data.</summary>
    private bool IsSummary(TableRow row)
    {
        int first = Array.FindIndex(row.Cells, cell => cell.Length > 0);
        if (!Headings.IsSummary(row[first].Split(':')[0]))
            return false;
        bool isId = row[first].Length <= 3 && Report.Columns.ElementAtOrDefault(first)?.Use == "id";
        return !isId || Columns.Any(column => Report.Columns[column.Index].Use is "node" or "x" or "y"
            && row[column.Index].Length == 0);
    }

    private bool IsBelowHeader(TableRow row) => row.Number > _header.Number
        && !row.IsBlank && !row.IsComment && !_notData.Contains(row.Number)
        && !row.Cells.AsSpan().SequenceEqual(_header.Cells);

    private TableRow Checked(TableRow row)
    {
        int headings = _header.Cells.Length;
        if (_reading.IsSpaced && row.Cells.Length > headings)
            row = WithUnitsJoined(row);
        if (row.Width > headings)
        {
            throw Error(row, $"the row has {row.Cells.Length} cells under {headings} headings; "
                + "if its numbers have decimal commas, separate the cells with semicolons");
        }

        // Between spaces, nothing shows which cell is missing. Only a remark at the end may be.
        bool lacksOnlyARemark = row.Cells.Length == headings - 1 && Headings.Of(Columns[^1]) == Meaning.Remark;
        return _reading.IsSpaced && row.Cells.Length < headings && !lacksOnlyARemark
            ? throw Error(
                row, $"the row has {row.Cells.Length} cells under {headings} headings; write NaN for a missing value")
            : row;
    }

    private static TableRow WithUnitsJoined(TableRow row)
    {
        List<string> cells = [];
        foreach (string cell in row.Cells)
        {
            if (cells.Count > 0 && TypedNumber.Is(cells[^1]) && UnitText.Parse(cell) is not null)
                cells[^1] += " " + cell;
            else
                cells.Add(cell);
        }

        return row with { Cells = [.. cells] };
    }

    private string Filled(TableRow row, Column column, string ifEmpty) => row[column.Index] switch
    {
        "" => throw Error(row, column, ifEmpty),
        var cell when SpreadsheetErrors.Is(cell) => throw Error(row, column, $"the cell holds the error {cell}"),
        var cell => cell,
    };

    private double Parse(string cell, TableRow row, Column column)
    {
        if (!TypedNumber.IsAmbiguous(cell))
            return TypedNumber.ParseEither(cell)
                ?? throw Error(row, column, $"{InputException.Quote(cell)} is not a finite number");
        char? mark = _decimalMark.Value ?? (cell[^4] == _reading.DecimalMark ? _reading.DecimalMark : null);
        return mark is not null
            ? TypedNumber.Parse(cell, mark.Value)!.Value
            : throw Error(row, column, $"the '{cell[^4]}' in '{cell}' could be a decimal mark or group thousands; say "
                + "which: with --decimal-mark, as Decimal mark on the page, or with \"decimal\" in the joint file");
    }

    private char? FindDecimalMark()
    {
        IEnumerable<char> shown = _reading.Rows.Where(IsBelowHeader)
            .SelectMany(row => row.Cells)
            .Select(cell => TypedNumber.MarkShownBy(UnitText.SplitCell(cell).Number))
            .OfType<char>();
        return _source.DecimalMark ?? (shown.Take(MarksToSee).Distinct().ToArray() is [char only] ? only : null);
    }

    [GeneratedRegex(@"^[0-9]+([.,]0+|([.,][0-9]+[eE]\+?|[eE]\+)[0-9]+)$")]
    private static partial Regex FloatId();
}
