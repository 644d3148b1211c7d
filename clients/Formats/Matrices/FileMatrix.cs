namespace FixtureMesh.Formats.Matrices;

/// <summary>A real matrix as a file holds it: dense, or as a list of terms. Terms at one place add up.</summary>
public sealed class FileMatrix
{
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

    /// <summary>Whether the file says which node and component each row stands for.</summary>
    public bool IsLabelled => Freedoms is not null;

    internal Freedom[]? Freedoms { get; init; }

    /// <summary>The labels that a table gives its rows, if it does.</summary>
    internal string[]? RowLabels { get; init; }

    /// <summary>Whether the file held one triangle of a symmetric matrix, and did not say so.</summary>
    internal bool WasTriangle { get; private set; }

    internal List<Term> Terms { get; init; } = [];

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

    /// <summary>Takes a square matrix that has terms on only one side of its diagonal for a symmetric one.</summary>
    internal FileMatrix MirroredIfTriangle()
    {
        if (Rows != Columns || IsMirrored || HasTerms(isBelow: true) == HasTerms(isBelow: false))
            return this;
        WasTriangle = true;
        IsMirrored = _dense is null;
        for (long row = 0; _dense is not null && row < Rows; row++)
        {
            for (long column = 0; column < row; column++)
                _dense[row * Rows + column] = _dense[column * Rows + row] += _dense[row * Rows + column];
        }

        return this;
    }

    /// <summary>A square matrix as (row, column, value) triples of one triangle. One that is given whole must be symmetric.</summary>
    /// <param name="asymmetry">Makes the error for a row and a column whose two terms differ.</param>
    internal double[] ToTriangle(Func<int, int, InputException> asymmetry)
    {
        if (_dense is not null && Terms.Count == 0)
            Terms.AddRange(_dense.Select((value, at) => new Term(at / Columns, at % Columns, value)).Where(term => term.Value != 0));
        List<Term> triangle = IsMirrored ? Terms : Symmetrized(asymmetry);
        double[] triples = GC.AllocateUninitializedArray<double>(3 * triangle.Count);
        for (int i = 0; i < triangle.Count; i++)
            (triples[3 * i], triples[3 * i + 1], triples[3 * i + 2]) = (triangle[i].Row, triangle[i].Column, triangle[i].Value);
        return triples;
    }

    private bool HasTerms(bool isBelow)
    {
        if (_dense is null)
            return Terms.Exists(term => term.Value != 0 && (isBelow ? term.Row > term.Column : term.Row < term.Column));
        Span<double> Side(int row) =>
            isBelow ? _dense.AsSpan(row * Rows, row) : _dense.AsSpan(row * Rows + row + 1, Rows - row - 1);
        return Enumerable.Range(0, Rows).Any(row => Side(row).ContainsAnyExcept(0.0));
    }

    private List<Term> Symmetrized(Func<int, int, InputException> asymmetry)
    {
        MergeTerms();
        double At(int row, int column) => Terms.BinarySearch(new Term(row, column, 0)) is int at and >= 0 ? Terms[at].Value : 0;
        Dictionary<int, double> diagonal = Terms.Where(term => term.Row == term.Column).ToDictionary(term => term.Row, term => Math.Abs(term.Value));
        List<Term> triangle = [];
        foreach ((int row, int column, double value) in Terms)
        {
            double mirror = At(column, row), a = diagonal.GetValueOrDefault(row), b = diagonal.GetValueOrDefault(column);
            if (Math.Abs(value - mirror) > 1e-4 * Math.Sqrt(a * b) + 1e-12 * (a + b))
                throw asymmetry(row, column);
            if (row <= column)
                triangle.Add(new Term(row, column, (value + mirror) / 2));
        }

        return triangle;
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
