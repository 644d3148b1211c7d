using FixtureMesh.Arithmetic;
using FixtureMesh.Formats.Tables;
using FixtureMesh.V1;

namespace FixtureMesh.Formats.Gaps;

/// <summary>
/// What a table's headings and its rows show of each column. Every row counts: a scan may start where its columns all
/// agree, and a report may list its flushness after all its gaps.
/// </summary>
internal sealed class ColumnSamples
{
    /// <summary>A coordinate is known by its heading, so its first rows show enough.</summary>
    private const int RowsOfCoordinates = 200;

    private readonly IReadOnlyList<Column> _columns;
    private readonly Dictionary<Column, Meaning> _meanings;
    private readonly ColumnTally[] _tallies;

    public ColumnSamples(Table table)
    {
        (_columns, _meanings) = (table.Columns, Headings.Of(table.Columns));
        _tallies = [.. _columns.Select(_ => new ColumnTally())];
        TallyRows(table);
        if (With(Meaning.Colour) is [{ Key: "alpha" } lone] && !_columns.Any(column => column.Key is "r" or "b"))
            _meanings[lone] = Meaning.Unknown;
        MarkTriples(table);
    }

    public ColumnTally this[Column column] => _tallies[column.Index];

    public Meaning MeaningOf(Column column) => _meanings[column];

    /// <summary>Takes a column out of the running, once it is known to hold something else.</summary>
    public void Settle(Column column, Meaning meaning) => _meanings[column] = meaning;

    public Column[] With(Meaning meaning) => [.. _columns.Where(column => _meanings[column] == meaning)];

    public Column[] NumericWith(Meaning meaning) => Array.FindAll(With(meaning), column => this[column].IsNumeric);

    private void TallyRows(Table table)
    {
        Column[] all = [.. _columns], others = [.. _columns.Except(With(Meaning.Coordinate))];
        int rows = 0;
        foreach (TableRow row in table.Rows.Take(Limits.TablePoints))
        {
            foreach (Column column in rows++ < RowsOfCoordinates ? all : others)
                this[column].Add(row[column.Index]);
        }

        if (rows == 0)
            throw new InputException(table.Path, null, "it has a header, but no rows");
    }

    /// <summary>
    /// Single letters may be aircraft. They are a normal or a colour only together, and with values to match.
    /// </summary>
    private void MarkTriples(Table table)
    {
        Column[] Lettered(string letters) =>
            [.. _columns.Where(column => column.Key is [char key] && letters.Contains(key))];
        Column[] normal = Lettered("ijk"), colour = Lettered("rgb");
        double SquaredLength(TableRow row) =>
            normal.Sum(column => Portable.Pow(GapCells.NumberIn(row[column.Index]) ?? double.NaN, 2));

        // A missed point has no normal, or one of zeros, and so shows nothing.
        IEnumerable<double> lengths = table.Rows.Select(SquaredLength).Where(length => length > 0);
        if (normal.Length == 3 && lengths.Take(RowsOfCoordinates).All(length => length is >= 0.9 and <= 1.1))
            Array.ForEach(normal, column => _meanings[column] = Meaning.Normal);
        if (colour.Length == 3 && Lettered("cdef").Length < 4 && colour.All(column => this[column].IsWithin(0, 255)))
            Array.ForEach([.. colour, .. Lettered("a")], column => _meanings[column] = Meaning.Colour);
    }
}
