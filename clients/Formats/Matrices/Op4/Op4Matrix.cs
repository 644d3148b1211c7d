namespace FixtureMesh.Formats.Matrices.Op4;

/// <summary>
/// One matrix of an OUTPUT4 file while it is read. Text and binary files share its shape: a header, then columns, each
/// either one run of values or several strings with a header of their own. It is kept sparse, whatever size it declares.
/// </summary>
internal sealed class Op4Matrix
{
    private const int SymmetricForm = 6;

    private readonly FileMatrix _matrix;
    private readonly Func<string, InputException> _error;
    private readonly int _form, _type;

    /// <param name="rows">Negative in a file with the wide string headers of BIGMAT.</param>
    public Op4Matrix(string name, long columns, long rows, long form, long type, Func<string, InputException> error)
    {
        if (columns is < 1 or >= int.MaxValue || rows is 0 or <= int.MinValue or > int.MaxValue || type is < 1 or > 4)
            throw error($"this is no matrix header: it has {columns} columns, {rows} rows and type {type}");
        (_matrix, _error, _form, _type) = (new FileMatrix(name.Trim(' ', '\0'), (int)Math.Abs(rows), (int)columns), error, (int)form, (int)type);
        HasWideStrings = rows is < 0 or > ushort.MaxValue;
    }

    public bool HasWideStrings { get; }

    public bool IsDouble => _type % 2 == 0;

    /// <summary>The column past the last one, which closes the matrix.</summary>
    public bool IsEnd(long column) => column > _matrix.Columns;

    /// <summary>A narrow string header holds its first row, and above that its length in words plus one.</summary>
    public static (long Words, long Row) Unpack(long header) => ((header >> 16) - 1, header & 0xFFFF);

    /// <summary>Stores a run of values down a column, both counted from 1.</summary>
    public void AddRun(long column, long firstRow, List<double> values)
    {
        bool isComplex = _type > 2;
        if (column < 1 || firstRow < 1 || firstRow - 1 > _matrix.Rows - values.Count / (isComplex ? 2 : 1))
            throw _error($"a run of {values.Count} values from row {firstRow} of column {column} does not fit in matrix {_matrix.Name}");
        if (_matrix.Terms.Count + values.Count > V1.Limits.SparseTerms)
            throw _error($"a matrix may list up to {V1.Limits.SparseTerms:N0} terms");
        for (int i = 0; i < values.Count && !isComplex; i++)
        {
            if (values[i] != 0)
                _matrix.Terms.Add(new Term((int)firstRow - 1 + i, (int)column - 1, double.IsFinite(values[i]) ? values[i] : throw _error($"matrix {_matrix.Name} holds {values[i]}")));
        }
    }

    /// <summary>The matrix if it is real, and otherwise nothing.</summary>
    public IEnumerable<FileMatrix> Finish() => _type > 2 ? [] : [_form == SymmetricForm ? _matrix.MirroredUnlessWhole() : _matrix];
}
