using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Mechanics.Joints;

namespace FixtureMesh.Mechanics.Contact;

/// <summary>The part of the stack that a tool pushes on.</summary>
public enum ToolSide
{
    /// <summary>The drill pushes the bottom part away.</summary>
    Bottom,

    /// <summary>A pressure foot pushes the top part down.</summary>
    Top,
}

/// <summary>
/// How far a unit force at each hole opens every free gap: −Sₚ Cₚ e, with p the part that the tool pushes down. It
/// loads one part alone, so this is no column of M. It serves every aircraft, and any number of threads.
/// </summary>
public sealed class DrillOpenings(JointShape shape, ToolSide side = ToolSide.Bottom)
{
    private readonly int _length = SquareMatrix.Padded(shape.Rows);
    private readonly AlignedBuffer _rows = new(BytesFor(shape) / sizeof(double));
    private readonly ComplianceSum _sum = new(shape);

    /// <summary>The parts whose compliance it needs.</summary>
    public IEnumerable<int> LoadedParts => shape.Holes.Select(LoadedAt).Distinct();

    internal Span<double> this[int hole] => _rows.Span.Slice(hole * _length, _length);

    public static long BytesFor(JointShape shape) =>
        (long)sizeof(double) * shape.Holes.Length * SquareMatrix.Padded(shape.Rows);

    /// <summary>Returns what takes a part's compliance, row by row. A rigid part has none to give.</summary>
    public Action<int, double[]> RowTakerFor(int part)
    {
        int[] nodes = shape.NodesOf(part);
        Dictionary<int, int> holeAt = shape.Holes.Index()
            .Where(hole => LoadedAt(hole.Item) == part)
            .ToDictionary(hole => hole.Item.Node, hole => hole.Index);
        return (index, row) =>
        {
            if (holeAt.TryGetValue(nodes[index], out int hole))
                Form(hole, row);
        };
    }

    /// <summary>The openings of a piece of the joint, whose holes and points are these.</summary>
    internal DrillOpenings Among(JointShape piece, int[] holes, int[] points)
    {
        var among = new DrillOpenings(piece, side);
        for (int hole = 0; hole < holes.Length; hole++)
        {
            Span<double> whole = this[holes[hole]], part = among[hole];
            for (int point = 0; point < points.Length; point++)
                part[point] = whole[points[point]];
        }

        return among;
    }

    private int LoadedAt(Hole hole) =>
        side == ToolSide.Bottom ? shape.Points[hole.Points[^1]].Lower : shape.Points[hole.Points[0]].Upper;

    private void Form(int hole, double[] partRow)
    {
        int[] points = shape.Holes[hole].Points;
        if (side == ToolSide.Bottom)
        {
            _sum.FormRow(points[^1], [], partRow, this[hole]);
            return;
        }

        // A contact force lifts the part above it, and the foot does the opposite.
        _sum.FormRow(points[0], partRow, [], this[hole]);
        foreach (ref double opening in this[hole])
            opening = -opening;
    }
}
