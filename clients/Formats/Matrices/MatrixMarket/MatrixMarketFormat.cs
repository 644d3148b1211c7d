using FixtureMesh.Formats.Text;
using FixtureMesh.V1;

namespace FixtureMesh.Formats.Matrices.MatrixMarket;

/// <summary>Matrix Market, in its coordinate and array forms. Ansys writes it as MMF.</summary>
internal sealed class MatrixMarketFormat : IMatrixFormat
{
    public string Name => "Matrix Market";

    public bool Recognises(FileHead head) =>
        head.Lines is [string first, ..] && first.TrimStart().TrimStart('%').StartsWith("MatrixMarket", StringComparison.OrdinalIgnoreCase);

    public IReadOnlyList<FileMatrix> Read(string path)
    {
        using var lines = new LineReader(path);
        lines.MoveToContent();
        string[] banner = lines.Line.ToString().ToLowerInvariant().Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries);
        if (banner is not [_, "matrix", "array" or "coordinate", "real" or "double" or "integer", "general" or "symmetric"])
            throw lines.Error("expected '%%MatrixMarket matrix', then array or coordinate, then real or integer, then general or symmetric");
        bool isDense = banner[2] == "array", isSymmetric = banner[4] == "symmetric";

        Span<Range> fields = stackalloc Range[3];
        if (!lines.MoveToContent("%") || lines.Split(fields) != (isDense ? 2 : 3))
            throw lines.Error(isDense ? "expected the numbers of rows and columns" : "expected the numbers of rows, columns and terms");
        int rows = lines.Integer(lines.Line[fields[0]]), columns = lines.Integer(lines.Line[fields[1]]);
        if (rows < 1 || columns < 1 || (isSymmetric && rows != columns))
            throw lines.Error($"a {banner[4]} matrix cannot be {rows} × {columns}");
        long terms = !isDense ? lines.Integer(lines.Line[fields[2]]) : isSymmetric ? rows * (rows + 1L) / 2 : (long)rows * columns;

        // Every term takes at least a digit and a separator.
        if (terms < 0 || 2 * terms > lines.FileLength)
            throw lines.Error($"the header announces {terms:N0} terms, which this file is too short to hold");
        if (isDense ? (long)rows * columns > Limits.ArrayBytes / sizeof(double) : terms > Limits.SparseTerms)
        {
            throw lines.Error($"a matrix may have up to {Limits.DenseNodes:N0} × {Limits.DenseNodes:N0} terms "
                + $"if dense, and {Limits.SparseTerms:N0} if sparse");
        }

        string name = InputFile.StemOf(path);
        FileMatrix matrix = isDense
            ? new FileMatrix(name, rows, columns, ReadArray(lines, rows, columns, isSymmetric))
            : ReadTerms(lines, new FileMatrix(name, rows, columns), (int)terms);
        if (lines.MoveToContent("%"))
            throw lines.Error($"the file goes on after the {terms:N0} terms that its header announces");
        return [isSymmetric && !isDense ? matrix.MirroredUnlessWhole() : matrix];
    }

    // Values run down the columns; a symmetric matrix gives each column from its diagonal on.
    private static double[] ReadArray(LineReader lines, int rows, int columns, bool isSymmetric)
    {
        double[] dense = new double[(long)rows * columns];
        for (int row = 0, column = 0; column < columns;)
        {
            if (!lines.MoveToContent("%"))
                throw lines.Error($"the file ends in column {column + 1} of {columns}");
            foreach (Range field in lines.Line.SplitAny(' ', '\t'))
            {
                if (lines.Line[field].IsEmpty)
                    continue;
                if (column == columns)
                    throw lines.Error("the line holds more terms than the header announces");
                double value = dense[(long)row * columns + column] = lines.Real(lines.Line[field]);
                if (isSymmetric)
                    dense[(long)column * columns + row] = value;
                if (++row == rows)
                    (row, column) = (isSymmetric ? column + 1 : 0, column + 1);
            }
        }

        return dense;
    }

    private static FileMatrix ReadTerms(LineReader lines, FileMatrix matrix, int terms)
    {
        Span<Range> fields = stackalloc Range[3];
        while (matrix.Terms.Count < terms)
        {
            if (!lines.MoveToContent("%"))
                throw lines.Error($"the file ends after {matrix.Terms.Count:N0} of {terms:N0} terms");
            if (lines.Split(fields) != 3)
                throw lines.Error("expected a row, a column and a value");
            int row = lines.Integer(lines.Line[fields[0]]), column = lines.Integer(lines.Line[fields[1]]);
            if (row < 1 || row > matrix.Rows || column < 1 || column > matrix.Columns)
                throw lines.Error($"({row}, {column}) lies outside a {matrix.Rows} × {matrix.Columns} matrix, whose rows and columns count from 1");
            matrix.Terms.Add(new Term(row - 1, column - 1, lines.Real(lines.Line[fields[2]])));
        }

        return matrix;
    }
}
