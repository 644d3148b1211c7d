namespace FixtureMesh.Formats.Tables;

/// <summary>The rows under a header. The header is the first row that has the columns asked for, so titles may come before it.</summary>
internal sealed class Table
{
    private const int RowsBeforeHeader = 100;

    private readonly TableSource _source;
    private readonly RowSource _reading;
    private readonly TableRow _header;
    private readonly Lazy<char?> _decimalMark;
    private readonly int _unitRow;

    private Table(TableSource source, RowSource reading, TableRow header)
    {
        (_source, _reading, _header) = (source, reading, header);
        _decimalMark = new(FindDecimalMark);
        Column[] columns = ColumnsOf(header);
        TableRow below = reading.Rows.FirstOrDefault(row => row.Number > header.Number && !row.IsBlank);
        string[] units = [.. (below.Cells ?? []).Select(cell => cell.Trim('[', ']', '(', ')'))];
        if (units.Length > 0 && units.All(unit => unit.Trim('-', ':').Length == 0 || Column.IsUnit(unit)))
        {
            _unitRow = below.Number;
            columns = [.. columns.Select(column => units.ElementAtOrDefault(column.Index) is string unit && Column.IsUnit(unit) ? column with { Unit = unit } : column)];
        }

        Columns = columns;
    }

    public string Path => _source.Path;

    public IReadOnlyList<Column> Columns { get; }

    /// <summary>The data, without blank rows, comments and repeats of the header.</summary>
    public IEnumerable<TableRow> Rows => _reading.Rows
        .Where(row => row.Number > _header.Number && row.Number != _unitRow && !row.IsBlank && !IsComment(row) && !row.Cells.SequenceEqual(_header.Cells))
        .Select(row => row.Cells.Length <= _header.Cells.Length || row.Cells.Skip(_header.Cells.Length).All(cell => cell.Length == 0) ? row : throw Error(
            row, $"the row has {row.Cells.Length} cells under {_header.Cells.Length} headings; if its numbers have decimal commas, separate the cells with semicolons"));

    /// <param name="layouts">The sets of columns that would do, in order of preference.</param>
    public static Table Open(TableSource source, params ColumnName[][] layouts)
    {
        string? firstRow = null;
        bool isWorkbook = Workbook.Recognises(source.Path);
        Table? Under(RowSource reading)
        {
            foreach (TableRow row in reading.Rows.Where(row => !row.IsBlank).Take(RowsBeforeHeader))
            {
                firstRow ??= string.Join(",", row.Cells);
                Column[] columns = ColumnsOf(row);
                if (columns.Count(column => column.Title.Length > 0) >= source.LeastColumns && layouts.Any(layout => layout.All(name => name.In(columns).Length > 0)))
                    return new Table(source, reading, row);
            }

            return null;
        }

        Table[] found = [.. (isWorkbook ? Workbook.Readings(source) : DelimitedText.Readings(source)).Select(Under).OfType<Table>().Take(isWorkbook ? 9 : 1)];
        if (found.Length > 1)
            throw new InputException(source.Path, null, $"the sheets {string.Join(", ", found.Select(table => table._reading.Sheet))} could each be meant; name one with \"sheet\" in the joint file");
        if (found is [Table only])
            return only;
        string wanted = string.Join(", or ", layouts.Select(layout => string.Join(" and ", layout.Select(name => $"'{name.Name}'"))));
        throw new InputException(source.Path, null, firstRow is null
            ? "the file is empty"
            : $"no header row has the columns {wanted} beside the data; the first row is {InputException.Quote(firstRow)}");
    }

    public Column? Find(ColumnName name) => name.In(Columns) switch
    {
        [] => null,
        [Column only] => only,
        var several =>
            throw Error(_header, $"the columns {string.Join(" and ", several.Select(column => $"'{column.Title}'"))} could each be '{name.Name}'; keep one"),
    };

    public Column Require(ColumnName name) => Find(name) ?? throw Error(_header, $"there is no column '{name.Name}'");

    /// <summary>Reads an id. A spreadsheet's 12.0 is the same id as 12.</summary>
    public string Id(TableRow row, Column column)
    {
        string id = row[column.Index];
        if (id.Length == 0)
            throw Error(row, column, "the cell is empty");
        if (_reading.IsEncodingGuessed && !System.Text.Ascii.IsValid(id))
            throw Error(row, column, $"{InputException.Quote(id)} is not Unicode text; save the file as UTF-8, or name its \"encoding\" in the joint file");
        return id is [_, .., '.' or ',', '0'] && id[..^2].All(char.IsAsciiDigit) ? id[..^2] : id;
    }

    /// <summary>Reads a length in mm, from the column's own unit if it names one.</summary>
    public double Length(TableRow row, Column column) => Number(row, column) * Scale(column, Units.LengthNamed, _source.Units.Length, "length");

    /// <summary>Reads a force in N, from the column's own unit if it names one.</summary>
    public double Force(TableRow row, Column column) => Number(row, column) * Scale(column, Units.ForceNamed, _source.Units.Force, "force");

    public int Integer(TableRow row, Column column) =>
        Text.Numbers.TryInteger(Id(row, column), out int value)
            ? value
            : throw Error(row, column, $"{InputException.Quote(row[column.Index])} is not a whole number");

    public double Number(TableRow row, Column column)
    {
        string cell = row[column.Index];
        if (cell.Length == 0)
            throw Error(row, column, "the cell is empty, and an empty cell is not taken for zero");
        if (!TypedNumber.IsAmbiguous(cell))
            return TypedNumber.Parse(cell, '.') ?? TypedNumber.Parse(cell, ',')
                ?? throw Error(row, column, $"{InputException.Quote(cell)} is not a finite number");
        char? mark = _decimalMark.Value ?? (cell[^4] == _reading.DecimalMark ? _reading.DecimalMark : null);
        return mark is not null
            ? TypedNumber.Parse(cell, mark.Value)!.Value
            : throw Error(row, column, $"the '{cell[^4]}' in '{cell}' could be a decimal mark or group thousands; say which with \"decimal\": \".\" or \",\" in the joint file");
    }

    public InputException Error(TableRow row, string cause) => new(Path, $"{_reading.Place} {row.Number}", cause);

    public InputException Error(TableRow row, Column column, string cause) =>
        new(Path, $"{_reading.Place} {row.Number}, column {InputException.Quote(column.Title)}", cause);

    private static Column[] ColumnsOf(TableRow header) => [.. header.Cells.Select((cell, index) => Column.Headed(index, cell))];

    /// <summary>An id may start with #, so a comment is a # that is followed by a space, or that stands alone in its row.</summary>
    private static bool IsComment(TableRow row) =>
        row[0].StartsWith('#') && (row[0] is "#" or [_, ' ', ..] || row.Cells.Skip(1).All(cell => cell.Length == 0));

    private double Scale(Column column, Func<string, double?> named, double otherwise, string kind) =>
        column.Unit is null ? otherwise : named(column.Unit) ?? throw Error(_header, column, $"'{column.Unit}' is not a unit of {kind}");

    private char? FindDecimalMark() =>
        _source.DecimalMark
            ?? (Rows.SelectMany(row => row.Cells).Select(TypedNumber.MarkShownBy).OfType<char>().Distinct().Take(2).ToArray() is [char only] ? only : null);
}
