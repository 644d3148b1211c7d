using FixtureMesh.Fitting.Gaps;
using FixtureMesh.Formats.Tables;

namespace FixtureMesh.Formats.Gaps;

/// <summary>What a table's headings and its first rows show of each column.</summary>
internal sealed class ColumnSamples
{
    private const int RowsToSee = 200;

    private readonly IReadOnlyList<Column> _columns;
    private readonly TableRow[] _rows;
    private readonly Dictionary<Column, Meaning> _meanings;

    public ColumnSamples(Table table)
    {
        (_columns, _rows) = (table.Columns, [.. table.Rows.Take(RowsToSee)]);
        if (_rows.Length == 0)
            throw new InputException(table.Path, null, "it has a header, but no rows");
        _meanings = Headings.Of(table.Columns);
        if (With(Meaning.Colour) is [{ Key: "alpha" } lone] && !_columns.Any(column => column.Key is "r" or "b"))
            _meanings[lone] = Meaning.Unknown;
        MarkTriples();
    }

    public Meaning MeaningOf(Column column) => _meanings[column];

    /// <summary>Takes a column out of the running, once it is known to hold something else.</summary>
    public void Settle(Column column, Meaning meaning) => _meanings[column] = meaning;

    public Column[] With(Meaning meaning) => [.. _columns.Where(column => _meanings[column] == meaning)];

    public Column[] NumericWith(Meaning meaning) => Array.FindAll(With(meaning), IsNumeric);

    public IEnumerable<string> Cells(Column column) =>
        _rows.Select(row => row[column.Index]).Where(cell => cell.Length > 0);

    public double[] Values(Column column) => [.. Cells(column).Select(GapCells.NumberIn).OfType<double>()];

    /// <summary>A column that is mostly text is a remark.</summary>
    public bool IsNumeric(Column column)
    {
        int numbers = Cells(column).Count(cell => GapCells.NumberIn(cell) is not null || MissingValues.IsWord(cell));
        return 2 * numbers >= Math.Max(Cells(column).Count(), 1);
    }

    /// <summary>A limit is the same in every row, and a flag is 0 or 1. A measurement varies.</summary>
    public bool Varies(Column column) => Values(column) is var values
        && (values.Length < 3 || (values.Distinct().Count() > 1 && !values.All(value => value is 0 or 1)));

    /// <summary>
    /// Single letters may be aircraft. They are a normal or a colour only together, and with values to match.
    /// </summary>
    private void MarkTriples()
    {
        Column[] Lettered(string letters) =>
            [.. _columns.Where(column => column.Key is [char key] && letters.Contains(key))];
        Column[] normal = Lettered("ijk"), colour = Lettered("rgb");
        bool IsUnitLength(TableRow row) =>
            normal.Sum(column => Math.Pow(GapCells.NumberIn(row[column.Index]) ?? double.NaN, 2))
                is not (> 0 and < 0.9 or > 1.1);
        if (normal.Length == 3 && _rows.All(IsUnitLength))
            Array.ForEach(normal, column => _meanings[column] = Meaning.Normal);
        if (colour.Length == 3 && Lettered("cdef").Length < 4
            && colour.SelectMany(Values).All(value => value is >= 0 and <= 255))
            Array.ForEach([.. colour, .. Lettered("a")], column => _meanings[column] = Meaning.Colour);
    }
}
