using System.Text;
using FixtureMesh.V1;

namespace FixtureMesh.Formats.Tables;

/// <summary>A table's file, and what the joint file says about reading it.</summary>
internal sealed record TableSource(string Path)
{
    public string? Sheet { get; init; }

    /// <summary>The aircraft whose sheet, column or rows to take, if the file holds several.</summary>
    public string? Aircraft { get; init; }

    /// <summary>A title that happens to be a column's name is no header if the table needs more columns.</summary>
    public int LeastColumns { get; init; } = 2;

    /// <summary>The units of the columns that name none.</summary>
    public Units Units { get; init; } = Units.Standard;

    /// <summary>Where those come from, for people.</summary>
    public string UnitsFrom { get; init; } = "the joint's units";

    /// <summary>The unit that the user gives the gaps. It outweighs the table's titles.</summary>
    public Unit? GapUnit { get; init; }

    /// <summary>The same for the coordinates.</summary>
    public Unit? CoordinateUnit { get; init; }

    /// <summary>The only rows of data to read. Null reads all.</summary>
    public RowRange? Rows { get; init; }

    /// <summary>The headings of columns that are not to be read, whatever they seem to hold.</summary>
    public string[] Ignored { get; init; } = [];

    /// <summary>Whether the table's own entry gives its unit of length. That outweighs the table's titles.</summary>
    public bool HasOwnUnit { get; init; }

    public bool HasOwnForceUnit { get; init; }

    /// <summary>The heading of each column that the joint file names, by what it holds.</summary>
    public IReadOnlyDictionary<string, string> Named { get; init; } = new Dictionary<string, string>();

    /// <summary>The headings of a table that has no header.</summary>
    public string[]? Headings { get; init; }

    /// <summary>The code page of a text file that is not Unicode.</summary>
    public Encoding? Encoding { get; init; }

    /// <summary>The decimal mark, for a table in which the numbers do not show it.</summary>
    public char? DecimalMark { get; init; }

    public bool IsWanted(string? name) =>
        Aircraft is not null && name is { Length: > 0 } && AircraftNames.AreOne(name, Aircraft);
}

/// <param name="Number">The row's number as an editor or a spreadsheet shows it.</param>
internal readonly record struct TableRow(int Number, string[] Cells)
{
    public string this[int column] => column < Cells.Length ? Cells[column] : "";

    public bool IsBlank => Array.TrueForAll(Cells, cell => cell.Length == 0);

    /// <summary>The cells up to the last that holds something.</summary>
    public int Width => Array.FindLastIndex(Cells, cell => cell.Length > 0) + 1;

    /// <summary>
    /// An id may start with #, so a comment is a # that a space follows, or that stands alone in its row.
    /// </summary>
    public bool IsComment => this[0] switch
    {
        ['/', '/', ..] or ['%', ..] => true,
        ['#', ..] and var first => !SpreadsheetErrors.Is(first) && (first is "#" or [_, ' ' or '#', ..] || Width == 1),
        _ => false,
    };
}

/// <summary>One way to read a file as rows: a text file under one delimiter, or one sheet of a workbook.</summary>
/// <param name="Rows">Reads the file again each time that it is enumerated.</param>
/// <param name="DecimalMark">The mark that this kind of file uses where its numbers leave it open, if that is known.</param>
internal sealed record RowSource(string Place, IEnumerable<TableRow> Rows, char? DecimalMark, bool IsEncodingGuessed = false)
{
    public string? Sheet { get; init; }

    /// <summary>The column that holds the gaps in this kind of file, if no other does.</summary>
    public string? LastResort { get; init; }

    /// <summary>
    /// Whether spaces part the cells, so that an empty cell or a heading of two words shifts the rest.
    /// </summary>
    public bool IsSpaced { get; init; }
}
