using System.Text.RegularExpressions;
using FixtureMesh.Formats.Text;

namespace FixtureMesh.Formats.Matrices.Abaqus;

/// <summary>What *SUBSTRUCTURE MATRIX OUTPUT writes: a *USER ELEMENT with its nodes and their components, then packed *MATRIX blocks.</summary>
internal sealed partial class SubstructureFormat : IMatrixFormat
{
    public string Name => "Abaqus substructure";

    public bool Recognises(FileHead head) => head.Lines.Any(line => Element().IsMatch(line));

    public IReadOnlyList<FileMatrix> Read(string path)
    {
        using var lines = new LineReader(path);
        List<FileMatrix> matrices = [];
        Freedom[]? freedoms = null;
        while (lines.MoveToContent("**"))
        {
            string line = lines.Line.ToString();
            if (Element().Match(line) is { Success: true } element)
                freedoms = ReadFreedoms(lines, lines.Integer(element.Groups[1].ValueSpan));
            else if (Matrix().Match(line) is { Success: true } matrix)
                matrices.Add(ReadMatrix(lines, matrix.Groups[1].Value.Trim().ToUpperInvariant(), freedoms ?? throw lines.Error("a *MATRIX comes before its *USER ELEMENT")));
        }

        return matrices;
    }

    // The node labels are in comments. The first data line lists the first node's components; each later line gives a
    // node's position, and the components from there on.
    private static Freedom[] ReadFreedoms(LineReader lines, int nodes)
    {
        if (nodes < 1 || nodes > Math.Min(V1.Limits.DenseNodes, lines.FileLength))
            throw lines.Error($"the element cannot have {nodes:N0} nodes");
        List<int> labels = [];
        Dictionary<int, int[]> componentsFrom = [];
        while (lines.MoveToContent() && !IsKeyword(lines))
        {
            string line = lines.Line.ToString().Trim();
            string[] fields = line.TrimStart('*').Split([',', ' ', '\t'], StringSplitOptions.RemoveEmptyEntries);
            if (line.StartsWith('*') && !fields.All(field => Numbers.TryInteger(field, out _)))
                continue;
            int[] numbers = [.. fields.Select(field => lines.Integer(field))];
            if (line.StartsWith('*'))
                labels.AddRange(numbers);
            else if (numbers.Length is 0 or > 31 || !componentsFrom.TryAdd(componentsFrom.Count == 0 ? 1 : numbers[0], componentsFrom.Count == 0 ? numbers : numbers[1..]))
                throw lines.Error("expected a node's position and its components");
        }

        if (componentsFrom.Count == 0 || (labels.Count > 0 && labels.Count != nodes))
            throw lines.Error($"the *USER ELEMENT above has {nodes} nodes, but lists {labels.Count} labels and {componentsFrom.Count} lines of components");
        int[] components = [];
        return [.. Enumerable.Range(1, nodes).SelectMany(position => (components = componentsFrom.GetValueOrDefault(position, components))
            .Select(component => new Freedom(labels.Count == 0 ? position : labels[position - 1] > 0 ? labels[position - 1] : -position, component)))];
    }

    /// <summary>A symmetric matrix gives each column down to its diagonal, and any other its whole columns.</summary>
    private static FileMatrix ReadMatrix(LineReader lines, string name, Freedom[] freedoms)
    {
        List<double> values = [];
        while (lines.MoveToContent("**") && !IsKeyword(lines))
        {
            foreach (Range field in lines.Line.SplitAny(", \t"))
            {
                if (!lines.Line[field].IsEmpty)
                    values.Add(values.Count < V1.Limits.SparseTerms ? lines.Real(lines.Line[field]) : throw lines.Error($"a matrix may list up to {V1.Limits.SparseTerms:N0} terms"));
            }
        }

        long size = freedoms.Length;
        var matrix = new FileMatrix(name, freedoms.Length, freedoms.Length) { Freedoms = freedoms, IsMirrored = values.Count == size * (size + 1) / 2 };
        if (!matrix.IsMirrored && values.Count != size * size)
            throw lines.Error($"the {name} matrix has {values.Count:N0} values, and its {size} freedoms call for {size * (size + 1) / 2:N0}");
        for (int column = 0, at = 0; column < size; column++)
        {
            for (int row = 0; row < (matrix.IsMirrored ? column + 1 : size); row++)
                matrix.Terms.Add(new Term(row, column, values[at++]));
        }

        return matrix;
    }

    /// <summary>Whether the line starts the next block. If so, it is left to be read again.</summary>
    private static bool IsKeyword(LineReader lines)
    {
        if (lines.Line.TrimStart() is not ['*', not '*', ..])
            return false;
        lines.Repeat();
        return true;
    }

    [GeneratedRegex(@"^\s*\*USER\s*ELEMENT\s*,.*?NODES\s*=\s*(\d+)", RegexOptions.IgnoreCase)]
    private static partial Regex Element();

    [GeneratedRegex(@"^\s*\*MATRIX\s*,.*?TYPE\s*=([^,]+)", RegexOptions.IgnoreCase)]
    private static partial Regex Matrix();
}
