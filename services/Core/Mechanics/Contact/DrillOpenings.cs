using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Mechanics.Joints;

namespace FixtureMesh.Mechanics.Contact;

/// <summary>
/// How far a unit thrust at each hole opens every free gap: −Sₚ Cₚ e, with p the bottom part at the hole. The drill
/// loads one part alone, so this is no column of M. It serves every aircraft, and any number of threads.
/// </summary>
public sealed class DrillOpenings(JointShape shape)
{
    private readonly int _length = SquareMatrix.Padded(shape.Rows);
    private readonly AlignedBuffer _rows = new(BytesFor(shape) / sizeof(double));
    private readonly ComplianceSum _sum = new(shape);

    /// <summary>The parts whose compliance it needs.</summary>
    public IEnumerable<int> BottomParts => shape.Holes.Select(BottomOf).Distinct();

    internal Span<double> this[int hole] => _rows.Span.Slice(hole * _length, _length);

    public static long BytesFor(JointShape shape) =>
        (long)sizeof(double) * shape.Holes.Length * SquareMatrix.Padded(shape.Rows);

    /// <summary>Returns what takes a part's compliance, row by row. A rigid part has none to give.</summary>
    public Action<int, double[]> RowTakerFor(int part)
    {
        int[] nodes = shape.NodesOf(part);
        Dictionary<int, int> holeAt = shape.Holes.Index()
            .Where(hole => BottomOf(hole.Item) == part)
            .ToDictionary(hole => hole.Item.Node, hole => hole.Index);
        return (index, row) =>
        {
            if (holeAt.TryGetValue(nodes[index], out int hole))
                _sum.FormRow(shape.Holes[hole].Points[^1], [], row, this[hole]);
        };
    }

    /// <summary>The openings of a piece of the joint, whose holes and points are these.</summary>
    internal DrillOpenings Among(JointShape piece, int[] holes, int[] points)
    {
        var among = new DrillOpenings(piece);
        for (int hole = 0; hole < holes.Length; hole++)
        {
            Span<double> whole = this[holes[hole]], part = among[hole];
            for (int point = 0; point < points.Length; point++)
                part[point] = whole[points[point]];
        }

        return among;
    }

    private int BottomOf(Hole hole) => shape.Points[hole.Points[^1]].Lower;
}
