using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Mechanics.Joints;

namespace FixtureMesh.Mechanics.Contact.Structures;

/// <summary>Holds the row of every hole.</summary>
public sealed class DenseOpenings(JointShape shape, ToolSide side = ToolSide.Bottom) : DrillOpenings(shape, side)
{
    private readonly AlignedBuffer _rows = new(BytesFor(shape) / sizeof(double));
    private readonly ComplianceSum _sum = new(shape);

    internal override Span<double> this[int hole] => _rows.Span.Slice(hole * Length, Length);

    public static long BytesFor(JointShape shape) =>
        (long)sizeof(double) * shape.Holes.Length * SquareMatrix.Padded(shape.Rows);

    /// <summary>Returns what takes a part's compliance, row by row. A rigid part has none to give.</summary>
    public Action<int, double[]> RowTakerFor(int part)
    {
        int[] nodes = Shape.NodesOf(part);
        Dictionary<int, int> holeAt = Shape.Holes.Index()
            .Where(hole => LoadedAt(hole.Item) == part)
            .ToDictionary(hole => hole.Item.Node, hole => hole.Index);
        return (index, row) =>
        {
            if (holeAt.TryGetValue(nodes[index], out int hole))
                Form(_sum, hole, row, this[hole]);
        };
    }

    private protected override void Gather(int hole, int[] points, Span<double> target)
    {
        Span<double> row = this[hole];
        for (int point = 0; point < points.Length; point++)
            target[point] = row[points[point]];
    }
}
