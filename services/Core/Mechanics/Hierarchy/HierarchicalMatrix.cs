using System.Runtime.CompilerServices;
using FixtureMesh.Mechanics.Algebra;

namespace FixtureMesh.Mechanics.Hierarchy;

/// <summary>
/// A symmetric matrix over a <see cref="Hierarchy.Partition"/>. It is dense within each leaf, and has a
/// <see cref="Coupling"/> of low rank between the two halves of every longer stretch. All that one half of a joint
/// does to the other passes through the cut between them, so that rank does not grow with their length.
/// Threads may share it.
/// </summary>
public sealed class HierarchicalMatrix
{
    private readonly RowSums _sums;

    /// <param name="couplings">By stretch. The first is not used.</param>
    internal HierarchicalMatrix(Partition partition, Panel[] leaves, Coupling[] couplings, double error)
    {
        (Partition, Leaves, Couplings, Error) = (partition, leaves, couplings, error);
        _sums = new RowSums(this);
    }

    public Partition Partition { get; }

    public int Size => Partition.Size;

    /// <summary>A bound on the length of any row of its difference from the matrix that it stands for.</summary>
    public double Error { get; }

    public long Bytes => Leaves.Sum(leaf => leaf.Bytes) + Couplings.Sum(coupling => coupling.Bytes);

    public int LargestRank => Couplings.Max(coupling => coupling.Rank);

    internal Panel[] Leaves { get; }

    internal Coupling[] Couplings { get; }

    public double this[int row, int column] => At(Partition.PositionOf[row], Partition.PositionOf[column]);

    public double[] Diagonal() => [.. Enumerable.Range(0, Size).Select(row => this[row, row])];

    /// <inheritdoc cref="RowSums.Add"/>
    public void AddRows(Span<double> y, ReadOnlySpan<int> rows, ReadOnlySpan<double> factors, int from = 0) =>
        _sums.Add(y, rows, factors, from);

    public double[] Times(double[] x)
    {
        double[] y = new double[Size];
        AddRows(y, [.. Enumerable.Range(0, Size)], x);
        return y;
    }

    /// <summary>The term between two positions.</summary>
    [MethodImpl(Simd.Hot)]
    internal double At(int one, int other)
    {
        (one, other) = (Math.Min(one, other), Math.Max(one, other));
        (int leaf, int otherLeaf) = (Partition.LeafAt(one), Partition.LeafAt(other));
        if (leaf == otherLeaf)
            return Leaves[leaf][one - Partition.Starts[leaf]][other - Partition.Starts[leaf]];
        (Modes left, Modes right) = Couplings[Partition.StretchOver(leaf, otherLeaf)];
        return left.Holds(one) && right.Holds(other) ? Simd.Dot(left.At(one), right.At(other), left.Terms.Width) : 0;
    }

    /// <summary>A run of positions, outside which all the terms of another run's rows are zero.</summary>
    internal (int From, int To) CoupledTo(int from, int to)
    {
        (int first, int last) = (Partition.LeafAt(from), Partition.LeafAt(to - 1));
        List<(int From, int To)> runs = [(Partition.Starts[first], Partition.Starts[last + 1])];
        for (int low = Partition.Leaves + first, high = Partition.Leaves + last; low > 1; low /= 2, high /= 2)
        {
            foreach ((Modes left, Modes right) in Couplings[(low / 2)..(high / 2 + 1)])
            {
                if ((left.From < to && from < left.To) || (right.From < to && from < right.To))
                    runs.Add((left.From, right.To));
            }
        }

        return (runs.Min(run => run.From), runs.Max(run => run.To));
    }

    /// <summary>Writes the terms among some ascending positions into a square of zeros.</summary>
    [MethodImpl(Simd.Hot)]
    internal void FillAmong(ReadOnlySpan<int> positions, Block square)
    {
        if (positions.IsEmpty)
            return;
        (int firstLeaf, int lastLeaf) = (Partition.LeafAt(positions[0]), Partition.LeafAt(positions[^1]));
        if (firstLeaf == lastLeaf)
        {
            FillFromLeaf(firstLeaf, positions, square);
            return;
        }

        int stretch = Partition.StretchOver(firstLeaf, lastLeaf);
        int split = Positions.CountBelow(positions, Partition.PositionsOf(2 * stretch).To);
        FillAmong(positions[..split], square);
        FillAmong(positions[split..], square.At(split, split));
        FillFromCoupling(Couplings[stretch], positions, square);
    }

    [MethodImpl(Simd.Hot)]
    private static void FillFromCoupling(Coupling coupling, ReadOnlySpan<int> positions, Block square)
    {
        const int RowsAtOnce = 16;
        (Modes left, Modes right) = (coupling.Left.Among(positions), coupling.Right.Among(positions));
        Panel across = right.Terms.Transposed(), strip = new(RowsAtOnce, across.Columns);
        for (int top = 0; top < left.Terms.Rows; top += RowsAtOnce)
        {
            int rows = Math.Min(RowsAtOnce, left.Terms.Rows - top);
            strip.Values[0].Clear();
            PanelProduct.Add(
                strip.Values, 1, left.Terms.Values.At(top, 0), across.Values, rows, strip.Width, across.Rows);
            Block terms = strip.Values, mirror = square.At(right.From, left.From + top);
            for (int row = 0; row < rows; row++)
                terms[row][..strip.Columns].CopyTo(square[left.From + top + row][right.From..]);
            for (int column = 0; column < strip.Columns; column++)
            {
                for (int row = 0; row < rows; row++)
                    mirror[column, row] = terms[row, column];
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private void FillFromLeaf(int leaf, ReadOnlySpan<int> positions, Block square)
    {
        int start = Partition.Starts[leaf];
        for (int row = 0; row < positions.Length; row++)
        {
            ReadOnlySpan<double> source = Leaves[leaf][positions[row] - start];
            Span<double> target = square[row][..positions.Length];
            for (int column = 0; column < positions.Length; column++)
                target[column] = source[positions[column] - start];
        }
    }
}
