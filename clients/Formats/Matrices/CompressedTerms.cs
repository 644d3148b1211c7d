using FixtureMesh.V1;

namespace FixtureMesh.Formats.Matrices;

/// <summary>Sparse matrices as SciPy and MATLAB keep them: lists of indexes from 0, and of values.</summary>
internal static class CompressedTerms
{
    /// <summary>Deflate packs no more than this many bytes into one, which bounds what a header may claim.</summary>
    public const int MostPacking = 1100;

    /// <summary>The row or column of each term, from where each row's or column's terms start.</summary>
    public static double[] Unpacked(double[] starts, int terms, Func<string, InputException> error)
    {
        bool rise = starts.Zip(starts.Skip(1)).All(pair => pair.Second >= pair.First && double.IsInteger(pair.Second));
        if (starts is not [0, ..] || !rise || starts[^1] > terms)
            throw error("the pointers to its terms do not rise from 0 to their number");
        double[] indexes = new double[(int)starts[^1]];
        for (int index = 0; index + 1 < starts.Length; index++)
            Array.Fill(indexes, index, (int)starts[index], (int)(starts[index + 1] - starts[index]));
        return indexes;
    }

    public static FileMatrix ToMatrix(
        string name, double[] shape, (double[] Rows, double[] Columns, double[] Values) terms,
        Func<string, InputException> error)
    {
        if (shape is not [>= 1, >= 1] || shape.Any(size => size > Limits.Freedoms))
            throw error($"a sparse matrix may have from 1 to {Limits.Freedoms:N0} rows and columns");
        var matrix = new FileMatrix(name, (int)shape[0], (int)shape[1]);
        int count = Math.Min(terms.Rows.Length, terms.Columns.Length);
        if (terms.Values.Length < count)
            throw error("it has fewer values than indexes");
        for (int i = 0; i < count; i++)
        {
            (double row, double column, double value) = (terms.Rows[i], terms.Columns[i], terms.Values[i]);
            if (!(row >= 0 && row < matrix.Rows && column >= 0 && column < matrix.Columns && double.IsFinite(value)))
                throw error($"its term {value} at ({row + 1}, {column + 1}) is not finite, or lies outside it");
            matrix.Terms.Add(new Term((int)row, (int)column, value));
        }

        return matrix;
    }
}
