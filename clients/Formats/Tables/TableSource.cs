using System.Text;

namespace FixtureMesh.Formats.Tables;

/// <summary>A table's file, and what the joint file says about reading it.</summary>
internal sealed record TableSource(string Path)
{
    public string? Sheet { get; init; }

    /// <summary>A title that happens to be a column's name is no header if the table needs more columns.</summary>
    public int LeastColumns { get; init; } = 2;

    /// <summary>The units of the columns that name none.</summary>
    public Units Units { get; init; } = Units.Standard;

    /// <summary>The code page of a text file that is not Unicode.</summary>
    public Encoding? Encoding { get; init; }

    /// <summary>The decimal mark, for a table in which the numbers do not show it.</summary>
    public char? DecimalMark { get; init; }
}

/// <param name="Number">The row's number as an editor or a spreadsheet shows it.</param>
internal readonly record struct TableRow(int Number, string[] Cells)
{
    public string this[int column] => column < Cells.Length ? Cells[column] : "";

    public bool IsBlank => Array.TrueForAll(Cells, cell => cell.Length == 0);
}

/// <summary>One way to read a file as rows: a text file under one delimiter, or one sheet of a workbook.</summary>
/// <param name="Rows">Reads the file again each time that it is enumerated.</param>
/// <param name="DecimalMark">The mark that this kind of file uses where its numbers leave it open, if that is known.</param>
internal sealed record RowSource(string Place, IEnumerable<TableRow> Rows, char? DecimalMark, bool IsEncodingGuessed = false)
{
    public string? Sheet { get; init; }
}
