using FixtureMesh.Mechanics.Hierarchy;
using FixtureMesh.Mechanics.Joints;

namespace FixtureMesh.Mechanics.Contact.Structures;

/// <summary>
/// Forms a hole's row from the part's own compliance when it is asked for, and keeps only the latest.
/// </summary>
public sealed class HierarchicalOpenings(JointShape shape, ToolSide side = ToolSide.Bottom)
    : DrillOpenings(shape, side)
{
    public const long KeptBytes = 64 << 20;

    private readonly Dictionary<int, (HierarchicalMatrix Compliance, int[] Nodes)> _parts = [];
    private readonly double[]?[] _rows = new double[shape.Holes.Length][];
    private readonly Queue<int> _kept = [];
    private readonly ComplianceSum _sum = new(shape);

    internal override Span<double> this[int hole] => Volatile.Read(ref _rows[hole]) ?? Form(hole);

    /// <summary>Give each of the loaded parts that is not rigid, before the first use.</summary>
    public void Take(int part, HierarchicalMatrix compliance) => _parts[part] = (compliance, Shape.NodesOf(part));

    private protected override void Gather(int hole, int[] points, Span<double> target)
    {
        int part = LoadedAt(Shape.Holes[hole]);
        if (!_parts.TryGetValue(part, out var loaded))
            return;
        int pushed = Array.BinarySearch(loaded.Nodes, Shape.Holes[hole].Node);
        for (int index = 0; index < points.Length; index++)
        {
            ContactPoint point = Shape.Points[points[index]];
            if (point.SideOf(part) is int side and not 0)
                target[index] = -side * loaded.Compliance[pushed, Array.BinarySearch(loaded.Nodes, point.Node)];
        }
    }

    private double[] Form(int hole)
    {
        double[] row = new double[Length], partRow = [];
        if (_parts.TryGetValue(LoadedAt(Shape.Holes[hole]), out var loaded))
        {
            // Sums leave out what is negligible in mm, so this one is formed for a force as large as any thrust.
            const double Thrust = 1 << 14;
            partRow = new double[loaded.Nodes.Length];
            loaded.Compliance.AddRows(partRow, [Array.BinarySearch(loaded.Nodes, Shape.Holes[hole].Node)], [Thrust]);
            foreach (ref double term in partRow.AsSpan())
                term /= Thrust;
        }

        lock (_kept)
        {
            Form(_sum, hole, partRow, row);
            if (_kept.Count * sizeof(double) * (long)Length > KeptBytes)
                _rows[_kept.Dequeue()] = null;
            _kept.Enqueue(hole);
            Volatile.Write(ref _rows[hole], row);
        }

        return row;
    }
}
