namespace FixtureMesh.Formats.Matrices;

/// <summary>What a row of an FE matrix stands for. Components 1 to 3 are displacements, and 4 to 6 rotations.</summary>
internal readonly record struct Freedom(int Node, int Component) : IComparable<Freedom>
{
    public int CompareTo(Freedom other) => Node != other.Node ? Node.CompareTo(other.Node) : Component.CompareTo(other.Component);

    public override string ToString() => $"node {Node}, component {Component}";
}

/// <summary>Collects terms whose rows and columns are named by freedom, and numbers them in ascending order at the end.</summary>
internal sealed class LabelledTerms
{
    private readonly Dictionary<Freedom, int> _index = [];
    private readonly List<Term> _terms = [];

    public bool IsFull => _terms.Count == V1.Limits.SparseTerms;

    public void Add(Freedom row, Freedom column, double value) => _terms.Add(new Term(IndexOf(row), IndexOf(column), value));

    /// <summary>A matrix with a row and a column for every freedom that was named.</summary>
    public FileMatrix ToSquare(string name) => Build(name, _index.Keys, _index.Keys, null);

    /// <param name="declaredColumns">If given, a column's label is its number.</param>
    public FileMatrix ToRectangle(string name, int? declaredColumns)
    {
        Freedom[] labels = [.. _index.Keys];
        return Build(name, _terms.Select(term => labels[term.Row]).Distinct(), _terms.Select(term => labels[term.Column]).Distinct(), declaredColumns);
    }

    private int IndexOf(Freedom freedom) => _index.TryGetValue(freedom, out int index) ? index : _index[freedom] = _index.Count;

    private FileMatrix Build(string name, IEnumerable<Freedom> rowLabels, IEnumerable<Freedom> columnLabels, int? declaredColumns)
    {
        Freedom[] rows = [.. rowLabels.Order()], columns = [.. columnLabels.Order()];
        bool isNumbered = columns.Length > 0 && columns[0].Node > 0 && columns[^1].Node <= declaredColumns && columns.All(column => column.Component == 0);
        int[] rowOf = [.. _index.Keys.Select(label => Array.BinarySearch(rows, label))];
        int[] columnOf = [.. _index.Keys.Select(label => isNumbered ? label.Node - 1 : Array.BinarySearch(columns, label))];
        var matrix = new FileMatrix(name, rows.Length, Math.Max(declaredColumns ?? 0, columns.Length)) { Freedoms = rows.SequenceEqual(columns) ? rows : null };
        matrix.Terms.AddRange(_terms.Select(term => new Term(rowOf[term.Row], columnOf[term.Column], term.Value)));
        return matrix;
    }
}
