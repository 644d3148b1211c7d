using System.Globalization;
using CsvHelper;
using CsvHelper.Configuration;
using FixtureMesh.Formats.Text;

namespace FixtureMesh.Formats.Tables;

/// <summary>CSV and its relatives. The delimiter is not guessed from counts: it is the one under which the header appears.</summary>
internal static class DelimitedText
{
    private const int LongestCell = 1 << 20;

    public static IEnumerable<RowSource> Readings(TableSource source)
    {
        TextFile.Open(source.Path, source.Encoding, out bool isGuessed).Dispose();
        foreach (string delimiter in new[] { ",", ";", "\t", "|", " " })
        {
            yield return new RowSource("line", Rows(source, delimiter), delimiter == ";" ? ',' : '.', isGuessed)
            {
                IsSpaced = delimiter == " ",
            };
        }
    }

    private static IEnumerable<TableRow> Rows(TableSource source, string delimiter)
    {
        var configuration = new CsvConfiguration(CultureInfo.InvariantCulture)
        {
            Delimiter = delimiter,
            IgnoreBlankLines = false,
            MaxFieldSize = LongestCell,
            BadDataFound = null,
            TrimOptions = TrimOptions.Trim,
            WhiteSpaceChars = delimiter == " " ? [] : [' '],
        };
        using var parser = new CsvParser(TextFile.Open(source.Path, source.Encoding, out _), configuration);
        for (int line = 1; Read(parser, source, line); line = parser.RawRow + 1)
        {
            InputFile.ThrowIfAbandoned();

            // A quote that is never closed would swallow every row after it.
            if (parser.RawRow > line && parser.RawRecord.Count(character => character == '"') % 2 == 1)
                throw new InputException(source.Path, $"line {line}", "a quotation mark is opened here and never closed");
            string[] cells = Array.ConvertAll(parser.Record ?? [], Clean);
            yield return new TableRow(line, delimiter == " " ? Words(cells) : cells);
        }
    }

    /// <summary>Columns that are lined up with spaces often have a tab among them.</summary>
    private static string[] Words(string[] cells) => Array.Exists(cells, cell => cell.Contains('\t'))
        ? [.. cells.SelectMany(cell => cell.Split('\t', StringSplitOptions.RemoveEmptyEntries))]
        : Array.FindAll(cells, cell => cell.Length > 0);

    private static bool Read(CsvParser parser, TableSource source, int line)
    {
        try
        {
            return parser.Read();
        }
        catch (CsvHelperException)
        {
            throw new InputException(source.Path, $"line {line}", "this is not a table of text: a cell is far too long, or a quotation mark is never closed");
        }
    }

    /// <summary>Drops padding, stray marks, and the ="…" with which exports keep leading zeros from a spreadsheet.</summary>
    private static string Clean(string cell)
    {
        cell = cell.Trim().Trim('\uFEFF', '\u200B', '\x1A');
        return cell is ['=', '"', .., '"'] ? cell[2..^1] : cell;
    }
}
