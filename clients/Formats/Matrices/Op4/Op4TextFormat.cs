using System.Text.RegularExpressions;
using FixtureMesh.Formats.Text;

namespace FixtureMesh.Formats.Matrices.Op4;

internal sealed partial class Op4TextFormat : IMatrixFormat
{
    public string Name => "Nastran OP4 (text)";

    public bool Recognises(FileHead head) => head.Lines is [string first, ..] && Header().IsMatch(first);

    public IReadOnlyList<FileMatrix> Read(string path)
    {
        using var lines = new LineReader(path);
        List<FileMatrix> matrices = [];
        while (lines.MoveToContent())
        {
            if (Header().Match(lines.Line.ToString()) is not { Success: true } header)
                throw lines.Error("expected the header of a matrix");
            long[] sizes = [.. header.Groups["number"].Captures.Select(number => (long)lines.Integer(number.ValueSpan))];
            var matrix = new Op4Matrix(header.Groups["name"].Value, sizes[0], sizes[1], sizes[2], sizes[3], lines.Error);
            ReadColumns(lines, matrix, header.Groups["width"].Success ? int.Parse(header.Groups["width"].Value) : 16);
            matrices.AddRange(matrix.Finish());
        }

        return matrices;
    }

    // Writers count a run's length in values or in words, so its lines are told from headers by their decimal points,
    // and the count only has to fit one of the two.
    private static void ReadColumns(LineReader lines, Op4Matrix matrix, int width)
    {
        List<double> values = [];
        for (long column = 0; !matrix.IsEnd(column);)
        {
            if (!lines.MoveToContent())
                throw lines.Error("the file ends in the middle of a matrix");
            long row, length;
            (column, row, length) = Integers(lines) switch
            {
                [long packed] => (column, Op4Matrix.Unpack(packed).Row, Op4Matrix.Unpack(packed).Words),
                [long words, long first] => (column, first, words - 1),
                [long next, long first, long count] => (next, first, count),
                _ => throw lines.Error("expected the header of a column or of a string"),
            };
            ReadValues(lines, width, values);
            if (matrix.IsEnd(column) || (row == 0 && values.Count == 0))
                continue;
            if (length != values.Count && !(matrix.IsDouble && length == 2 * values.Count))
                throw lines.Error($"column {column} has {values.Count} values where its header announces {length}");
            matrix.AddRun(column, row, values);
        }
    }

    private static void ReadValues(LineReader lines, int width, List<double> values)
    {
        values.Clear();
        while (lines.MoveToContent())
        {
            ReadOnlySpan<char> line = lines.Line.TrimEnd();
            if (line[..Math.Min(line.Length, 8)].IndexOf('.') < 0)
            {
                lines.Repeat();
                return;
            }

            for (int start = 0; start < line.Length; start += width)
                values.Add(lines.Real(line.Slice(start, Math.Min(width, line.Length - start))));
        }
    }

    // Numbers of eight digits touch their neighbours.
    private static long[] Integers(LineReader lines)
    {
        string line = lines.Line.TrimEnd().ToString();
        IEnumerable<string> fields = line.Length is 16 or 24 && line[7] != ' '
            ? line.Chunk(8).Select(field => new string(field))
            : line.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        return [.. fields.Select(field => long.TryParse(field, out long number) ? number : throw lines.Error($"{InputException.Quote(field)} is not a whole number"))];
    }

    [GeneratedRegex(
        @"^(?:(?<number>[ \d-]{7}\d){4}|(?<number>[ \d-]{15}\d){2}(?<number>[ \d]{7}\d){2})(?<name>[A-Za-z_].{0,7})"
            + @"(?:.*?[EDed](?<width>[1-9][0-9]?)\.\d+)?")]
    private static partial Regex Header();
}
