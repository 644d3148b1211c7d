using FixtureMesh.Formats.Text;
using FixtureMesh.V1;

namespace FixtureMesh.Formats.Matrices.Dense;

/// <summary>
/// A square of numbers as CSV, or between tabs, semicolons or spaces. It may have a row and a column of labels, and one
/// triangle may be blank.
/// </summary>
internal sealed class DenseTextFormat : IMatrixFormat
{
    private const string EmptyCell = "a cell is empty, and an empty cell is not taken for zero";

    public string Name => "a dense matrix as text";

    /// <summary>
    /// Three or five numbers on a line are a list of terms, unless they make a square that is a matrix.
    /// </summary>
    public bool Recognises(FileHead head)
    {
        string[] lines = [.. head.Lines.Where(line => !IsComment(line)).Take(7)];
        if (lines.Length == 0)
            return false;
        string[][] rows = Array.ConvertAll(lines, line => CellsOf(line, DelimiterOf(lines[^1])));
        string[] last = rows[^1].Length > 1 && !IsNumber(rows[^1][0]) ? rows[^1][1..] : rows[^1];
        bool isCut = head.Bytes.Length >= 1 << 16;
        if (!rows.Any(cells => cells.Length > 1)
            || !(isCut ? last[..^1] : last).All(cell => cell.Length == 0 || IsNumber(cell)))
            return false;
        if (!last.Any(IsNumber) && !isCut)
            return false;
        bool looksLikeTerms = new Triples.TermListFormat().Recognises(head)
            && rows.All(cells => cells.Length == rows[0].Length);
        return looksLikeTerms
            ? IsSymmetricSquare(rows)
            : !Nastran.BulkData.Recognises(head) && !lines[0].TrimStart().StartsWith('*');
    }

    public IReadOnlyList<FileMatrix> Read(string path)
    {
        (char delimiter, int count, int width) = Measure(path);
        using var lines = new LineReader(path);
        string comment = "";
        while (lines.MoveToContent() && IsComment(lines.Line))
            comment = lines.Line.TrimStart("#%/ ").ToString();
        string[] first = CellsOf(lines.Line.ToString(), delimiter);

        (int size, bool hasHeader, bool hasLabels) = ShapeOf(path, first, count, width);
        if (size > Limits.DenseNodes || (long)size * size > 2 * lines.FileLength)
        {
            string limit = $"a dense matrix may have up to {Limits.DenseNodes:N0} rows";
            throw new InputException(path, null, $"{limit}, and this file is too short for {size:N0}");
        }

        if (!hasHeader)
            lines.Repeat();

        double[] dense = new double[(long)size * size];
        string[] labels = hasHeader ? first[(count == width ? 1 : 0)..] : new string[size];
        List<int> blanks = [];
        for (int row = 0; MoveToRow(lines); row++)
        {
            string[] cells = CellsOf(lines.Line.ToString(), delimiter);

            // R heads columns that have no names V1, V2 and so on.
            bool isUnnamed = labels.ElementAtOrDefault(row) == $"V{row + 1}";
            if (hasLabels && hasHeader && !isUnnamed && cells[0] != labels.ElementAtOrDefault(row))
                throw lines.Error($"this row is labelled {InputException.Quote(cells[0])}, unlike column {row + 1}");
            if (hasLabels && row < labels.Length)
                labels[row] = cells[0];
            blanks.Add(ReadRow(lines, cells.AsSpan(hasLabels ? 1 : 0), dense.AsSpan(row * size, size), row));
        }

        RequireFullOrTriangle(path, blanks);
        string[]? named = hasHeader || hasLabels ? labels : LabelsIn(comment, delimiter, size);
        return [new FileMatrix(InputFile.StemOf(path), size, size, dense) { RowLabels = named }];
    }

    /// <summary>With a header there is one row more than columns, or as many and a corner that is no number.</summary>
    private static (int Size, bool HasHeader, bool HasLabels) ShapeOf(string path, string[] first, int rows, int width)
    {
        bool startsWithLabel = first is [string cell, ..] && !IsNumber(cell) && !IsNotFinite(cell);
        bool hasCorner = rows == width && first.Length > 1 && startsWithLabel;
        bool hasHeader = hasCorner || rows == width + 1;
        bool hasLabels = hasCorner || (rows == width - 1 && startsWithLabel);
        int size = rows - (hasHeader ? 1 : 0);
        if (size > 0 && size == width - (hasLabels ? 1 : 0))
            return (size, hasHeader, hasLabels);
        string cause = $"it has {rows:N0} rows of up to {width:N0} cells, and a matrix must be square";
        throw new InputException(path, null, cause);
    }

    /// <summary>NumPy writes a header as a comment.</summary>
    private static string[]? LabelsIn(string comment, char delimiter, int size)
    {
        string[] cells = CellsOf(comment, delimiter);
        return cells.Length == size && cells.All(cell => cell.Any(char.IsAsciiDigit)) ? cells : null;
    }

    /// <param name="blanks">The number of blank cells in each row.</param>
    private static void RequireFullOrTriangle(string path, List<int> blanks)
    {
        bool isUpper = blanks.Index().All(row => row.Item == row.Index);
        bool isLower = blanks.Index().All(row => row.Item == blanks.Count - 1 - row.Index);
        int holed = blanks.FindIndex(blank => blank > 0);
        if (holed >= 0 && !isUpper && !isLower)
            throw new InputException(path, $"row {holed + 1} of the matrix", EmptyCell);
    }

    private static bool IsComment(ReadOnlySpan<char> line) =>
        line.TrimStart() is ['#' or '%', ..] or ['/', '/', ..] or ['s', 'e', 'p', '=', ..] or ['`', '`', '`', ..]
            || line.Trim(",; \t").IsEmpty;

    private static bool IsNumber(string cell) => Numbers.TryReal(cell, out _);

    private static bool IsNotFinite(string cell) => cell.TrimStart('-', '+').ToLowerInvariant() is "nan" or "inf";

    private static char DelimiterOf(ReadOnlySpan<char> line) =>
        line.Contains(';') ? ';' : line.Contains('\t') ? '\t' : line.Contains(',') ? ',' : ' ';

    /// <summary>The cells up to the last that is filled. Where commas part none, they are decimal marks.</summary>
    private static string[] CellsOf(string line, char delimiter)
    {
        var options = StringSplitOptions.TrimEntries | (delimiter == ' ' ? StringSplitOptions.RemoveEmptyEntries : 0);
        line = line.Replace("\"", "").Replace('\u2212', '-').TrimEnd(delimiter, ' ', '\x1A');
        return (delimiter == ',' ? line : line.Replace(',', '.')).Split(delimiter, options);
    }

    private static bool IsSymmetricSquare(string[][] rows)
    {
        double At(int row, int column) => Numbers.TryReal(rows[row][column], out double value) ? value : double.NaN;
        var below = Enumerable.Range(0, rows.Length)
            .SelectMany(row => Enumerable.Range(0, row).Select(column => (row, column)));

        // A list of terms has no index 0, so a square whose lower triangle is all zeros is a matrix too.
        bool Holds(Func<double, double, bool> ofPair) =>
            below.All(at => ofPair(At(at.row, at.column), At(at.column, at.row)));
        bool IsTriangle() => Holds((lower, _) => lower == 0) || Holds((_, upper) => upper == 0);
        return rows.Length == rows[0].Length && (Holds((lower, upper) => lower == upper) || IsTriangle());
    }

    private static bool MoveToRow(LineReader lines)
    {
        while (lines.MoveToContent())
        {
            if (!IsComment(lines.Line))
                return true;
        }

        return false;
    }

    /// <summary>A first pass, so that no memory is taken for a matrix that the file does not hold.</summary>
    private static (char Delimiter, int Rows, int Width) Measure(string path)
    {
        using var lines = new LineReader(path);
        (char delimiter, int rows, int width) = (' ', 0, 0);
        var grouping = new DigitGrouping();
        for (; MoveToRow(lines); rows++)
        {
            delimiter = rows < 2 && DelimiterOf(lines.Line) is var own and not ' ' ? own : delimiter;
            width = Math.Max(width, CellsOf(lines.Line.ToString(), delimiter).Length);
            grouping.See(lines.Line, delimiter);
        }

        grouping.RequireNone(path, delimiter);
        return (delimiter, rows, width);
    }

    /// <summary>Returns how many cells are blank. They must all lie on one side of the diagonal.</summary>
    private static int ReadRow(LineReader lines, ReadOnlySpan<string> cells, Span<double> values, int row)
    {
        (int before, int after) = (0, 0);
        for (int column = 0; column < values.Length; column++)
        {
            if (column < cells.Length && cells[column].Length > 0)
                values[column] = lines.Real(cells[column]);
            else
                (before, after) = (before + (column <= row ? 1 : 0), after + (column >= row ? 1 : 0));
        }

        return before == 0 || after == 0
            ? before + after
            : throw lines.Error(EmptyCell);
    }
}
