using System.Numerics;
using FixtureMesh.Mechanics.Joints;

namespace FixtureMesh.Mechanics.Hierarchy;

/// <summary>
/// Puts the rows of a matrix in order along the joint, and halves that order again and again. A row's place in the
/// order is its position. The stretches are numbered as in a heap: stretch 1 is the whole, and the halves of stretch s
/// are 2s and 2s + 1. The shortest stretches are the leaves, and a leaf may be empty.
/// </summary>
public sealed class Partition
{
    /// <summary>
    /// A leaf has at least half as many. Between shorter stretches, a coupling is no smaller than dense.
    /// </summary>
    private const int MostLeafNodes = 192;

    private readonly int[] _leafAt;

    /// <param name="order">The row at each position.</param>
    /// <param name="starts">The first position of each leaf, and then the end. The leaves are a power of two.</param>
    public Partition(int[] order, int[] starts)
    {
        (Order, Starts, PositionOf, _leafAt) = (order, starts, new int[order.Length], new int[order.Length]);
        foreach ((int position, int row) in order.Index())
            PositionOf[row] = position;
        for (int leaf = 0; leaf < Leaves; leaf++)
            _leafAt.AsSpan(starts[leaf]..starts[leaf + 1]).Fill(leaf);
    }

    public int[] Order { get; }

    public int[] Starts { get; }

    public int Size => Order.Length;

    /// <summary>Their number is also that of the first leaf among the stretches.</summary>
    public int Leaves => Starts.Length - 1;

    internal int[] PositionOf { get; }

    /// <param name="map">A joint's nodes on its flat map.</param>
    public static Partition Along(Place[] map, int mostLeafNodes = MostLeafNodes)
    {
        int leaves = (int)BitOperations.RoundUpToPowerOf2((uint)((map.Length - 1) / mostLeafNodes + 1));
        int[] starts = [.. Enumerable.Range(0, leaves + 1).Select(leaf => (int)((long)leaf * map.Length / leaves))];
        return new Partition(Place.OrderAlong(map), starts);
    }

    /// <summary>The same stretches for the nodes that a part covers, which are its rows.</summary>
    /// <param name="covered">In ascending order.</param>
    public Partition Over(int[] covered) =>
        Replace(node => Array.BinarySearch(covered, node) is int row and >= 0 ? [row] : []);

    /// <summary>The same stretches, with some other rows in the place of each row.</summary>
    internal Partition Replace(Func<int, IEnumerable<int>> rowsFor)
    {
        (List<int> order, List<int> starts) = ([], [0]);
        for (int leaf = 0; leaf < Leaves; leaf++)
        {
            order.AddRange(Order[Starts[leaf]..Starts[leaf + 1]].SelectMany(rowsFor));
            starts.Add(order.Count);
        }

        return new Partition([.. order], [.. starts]);
    }

    internal int LeafAt(int position) => _leafAt[position];

    /// <summary>The shortest stretch that holds two different leaves.</summary>
    internal int StretchOver(int leaf, int other) => (Leaves + leaf) >> (BitOperations.Log2((uint)(leaf ^ other)) + 1);

    internal (int From, int To) LeavesOf(int stretch)
    {
        int levelsBelow = BitOperations.Log2((uint)Leaves) - BitOperations.Log2((uint)stretch);
        return ((stretch << levelsBelow) - Leaves, ((stretch + 1) << levelsBelow) - Leaves);
    }

    internal (int From, int To) PositionsOf(int stretch)
    {
        (int from, int to) = LeavesOf(stretch);
        return (Starts[from], Starts[to]);
    }
}
