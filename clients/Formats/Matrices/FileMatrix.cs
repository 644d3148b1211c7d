namespace FixtureMesh.Formats.Matrices;

/// <summary>A real matrix as a file holds it: dense, or as a list of terms. Terms at one place add up.</summary>
public sealed class FileMatrix
{
    /// <summary>The most terms that a sparse matrix may list.</summary>
    internal const int MostTerms = 200_000_000;

    private readonly double[]? _dense;

    /// <summary>A sparse matrix, to be filled through <see cref="Terms"/>.</summary>
    internal FileMatrix(string name, int rows, int columns) => (Name, Rows, Columns) = (name, rows, columns);

    /// <param name="dense">The whole matrix, row by row.</param>
    internal FileMatrix(string name, int rows, int columns, double[] dense)
        : this(name, rows, columns) => _dense = dense;

    public string Name { get; }

    public int Rows { get; }

    public int Columns { get; }

    /// <summary>Each listed term off the diagonal also stands for its mirror image.</summary>
    public bool IsMirrored { get; internal set; }

    internal List<Term> Terms { get; } = [];

    /// <summary>Null unless the matrix is square.</summary>
    public double? Trace() => Rows != Columns ? null
        : _dense is not null ? Enumerable.Range(0, Rows).Sum(i => _dense[(long)i * Columns + i])
        : Terms.Where(term => term.Row == term.Column).Sum(term => term.Value);

    public double Frobenius()
    {
        if (_dense is not null)
            return Math.Sqrt(_dense.Sum(value => value * value));
        MergeTerms();
        return Math.Sqrt(Terms.Sum(term => term.Value * term.Value * (IsMirrored && term.Row != term.Column ? 2 : 1)));
    }

    /// <summary>The whole matrix, row by row. The caller has checked its size, and owns the result.</summary>
    internal double[] ToDense()
    {
        if (_dense is not null)
            return _dense;
        double[] dense = new double[(long)Rows * Columns];
        foreach ((int row, int column, double value) in Terms)
        {
            dense[(long)row * Columns + column] += value;
            if (IsMirrored && row != column)
                dense[(long)column * Columns + row] += value;
        }

        return dense;
    }

    /// <summary>
    /// For a matrix that its file calls symmetric, or that has no header to say. Some writers give one triangle and some the
    /// whole square, and some DMIGs put each term on either side. It is mirrored unless a pair of places is listed twice over.
    /// </summary>
    internal FileMatrix MirroredUnlessWhole()
    {
        bool hasLower = Terms.Exists(term => term.Row > term.Column && term.Value != 0), hasUpper = Terms.Exists(term => term.Row < term.Column && term.Value != 0);
        if (hasLower && hasUpper)
            MergeTerms();
        IsMirrored = Rows == Columns && !(hasLower && hasUpper && Terms.Exists(term =>
            term.Row > term.Column && term.Value != 0 && Terms.BinarySearch(new Term(term.Column, term.Row, 0)) is int at and >= 0 && Terms[at].Value != 0));
        return this;
    }

    private void MergeTerms()
    {
        Terms.Sort();
        int count = 0;
        for (int i = 0; i < Terms.Count; i++)
        {
            if (count > 0 && Terms[count - 1].CompareTo(Terms[i]) == 0)
                Terms[count - 1] = Terms[i] with { Value = Terms[count - 1].Value + Terms[i].Value };
            else
                Terms[count++] = Terms[i];
        }

        Terms.RemoveRange(count, Terms.Count - count);
    }
}

/// <summary>A term of a sparse matrix. Rows and columns count from 0.</summary>
internal readonly record struct Term(int Row, int Column, double Value) : IComparable<Term>
{
    public int CompareTo(Term other) => Row != other.Row ? Row.CompareTo(other.Row) : Column.CompareTo(other.Column);
}
