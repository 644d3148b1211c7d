using System.Text.RegularExpressions;
using FixtureMesh.Formats.Matrices.Nastran;
using FixtureMesh.Formats.Tables;
using FixtureMesh.Formats.Text;

namespace FixtureMesh.Formats.Matrices;

/// <summary>Reads the file that says which node and component each row of a matrix stands for.</summary>
internal static partial class FreedomMap
{
    private static readonly ColumnName Component = new("component", "dof", "direction");
    private static readonly string[] ComponentNames = ["ux", "uy", "uz", "rotx", "roty", "rotz"];

    /// <summary>CalculiX and Ansys write the map beside the matrix, under the same name.</summary>
    public static string? Beside(string matrixPath) => (
        from name in new[] { InputFile.StemOf(matrixPath), Path.GetFileName(matrixPath) }
        from ending in new[] { ".dof", ".mapping", ".dof.gz", ".mapping.gz" }
        select Includes.PathOf(Path.GetDirectoryName(matrixPath) ?? "", name + ending))
        .FirstOrDefault(InputFile.Exists);

    /// <summary>
    /// CalculiX expands a shell's node into several through the thickness, and lists each under that node.
    /// </summary>
    public static bool IsCalculix(FileHead head) => head.Lines is [string first, ..] && CalculixLine().IsMatch(first);

    public static Freedom[] Read(string path, int rows)
    {
        Freedom[] freedoms = ReadAny(path, rows);
        return freedoms.Length == rows
            ? freedoms
            : throw new InputException(
                path, null, $"it names {freedoms.Length:N0} freedoms, but the matrix has {rows:N0} rows");
    }

    /// <summary>Reads a map, however many rows it names.</summary>
    public static Freedom[] ReadAny(string path, int rows)
    {
        FileHead head = FileHead.Of(path);
        return IsCalculix(head) ? ReadCalculix(path)
            : new MatrixMarket.MatrixMarketFormat().Recognises(head) ? ReadNodeOrder(path, rows)
            : head.Lines.Take(3).Any(line => line.Contains("Matrix Eqn", StringComparison.OrdinalIgnoreCase)) ? ReadAnsys(path)
            : BulkData.Recognises(head) ? ExternalPoints.Read(path, rows)
            : ReadTable(path);
    }

    private static int? ComponentOf(string text) =>
        Numbers.TryInteger(text, out int number) ? number : Array.IndexOf(ComponentNames, text.ToLowerInvariant()) is int index and >= 0 ? index + 1 : null;

    /// <summary>CalculiX: node.component on each line.</summary>
    private static Freedom[] ReadCalculix(string path)
    {
        using var lines = new LineReader(path);
        Span<Range> fields = stackalloc Range[2];
        List<Freedom> freedoms = [];
        while (lines.MoveToContent())
        {
            if (lines.Split(fields, " \t.") != 2)
                throw lines.Error("expected node.component");
            freedoms.Add(new Freedom(lines.Integer(lines.Line[fields[0]]), lines.Integer(lines.Line[fields[1]])));
        }

        return [.. freedoms];
    }

    /// <summary>Ansys HBMAT: the row, the node and a name such as UZ. Any other kind of freedom is no displacement, and gets component 0.</summary>
    private static Freedom[] ReadAnsys(string path)
    {
        using var lines = new LineReader(path);
        Span<Range> fields = stackalloc Range[3];
        List<Freedom> freedoms = [];
        while (lines.MoveToContent())
        {
            if (lines.Line.Contains("Matrix Eqn", StringComparison.OrdinalIgnoreCase))
                continue;
            if (lines.Split(fields) != 3 || lines.Integer(lines.Line[fields[0]]) != freedoms.Count + 1)
                throw lines.Error($"expected row {freedoms.Count + 1}, its node and its freedom");
            freedoms.Add(new Freedom(lines.Integer(lines.Line[fields[1]]), ComponentOf(lines.Line[fields[2]].ToString()) ?? 0));
        }

        return [.. freedoms];
    }

    /// <summary>Ansys's BACK vector: the nodes in the solver's order, each with the same number of components.</summary>
    private static Freedom[] ReadNodeOrder(string path, int rows)
    {
        FileMatrix order = MatrixFiles.Read(path).Matrices[0];
        if (order.Columns != 1 || rows % order.Rows != 0 || rows / order.Rows is not (3 or 6) || !order.ToDense().All(double.IsInteger))
            throw new InputException(path, null, $"expected one column of node numbers, with 3 or 6 of the matrix's {rows:N0} rows for each");
        return [.. order.ToDense().SelectMany(node => Enumerable.Range(1, rows / order.Rows).Select(component => new Freedom((int)node, component)))];
    }

    private static Freedom[] ReadTable(string path)
    {
        var table = Table.Open(new TableSource(path), [Headings.Node, Component]);
        Column node = table.Require(Headings.Node), component = table.Require(Component);
        return [.. table.Rows.Select(row => new Freedom(
            table.Integer(row, node), ComponentOf(table.Id(row, component)) ?? throw table.Error(row, component, "expected 1 to 6, or a name such as UZ")))];
    }

    [GeneratedRegex(@"^\s*\d+\.\d\s*$")]
    private static partial Regex CalculixLine();
}
