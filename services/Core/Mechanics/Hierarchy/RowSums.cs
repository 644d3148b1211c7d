using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using FixtureMesh.Mechanics.Algebra;

namespace FixtureMesh.Mechanics.Hierarchy;

/// <summary>
/// Sums rows of a <see cref="HierarchicalMatrix"/>. A term of the sum gets one share from its leaf, and one from each
/// stretch around that. Modes whose share cannot reach <see cref="Negligible"/> are left out, so a local change of
/// the forces costs only local work, and no sum is off by more than 1e-10 mm.
/// </summary>
internal sealed class RowSums
{
    private const int MostLevels = 12, Run = 32;
    private const double Negligible = 1e-10 / MostLevels;

    private readonly Partition _partition;
    private readonly Panel[] _leaves;
    private readonly Coupling[] _couplings;
    private readonly double[] _leafPeaks;

    /// <summary>By stretch, the peaks of the modes that lie on it.</summary>
    private readonly double[][] _modePeaks;

    public RowSums(HierarchicalMatrix matrix)
    {
        (_partition, _leaves, _couplings) = (matrix.Partition, matrix.Leaves, matrix.Couplings);
        _leafPeaks = Array.ConvertAll(_leaves, leaf => PeaksOf(leaf).DefaultIfEmpty().Max());
        _modePeaks = [.. _couplings.SelectMany(both => new[] { PeaksOf(both.Left.Terms), PeaksOf(both.Right.Terms) })];
    }

    /// <summary>y += Σ factors[p] · row rows[p], from a column on. Rows past the matrix are passed over.</summary>
    [MethodImpl(Simd.Hot)]
    public void Add(Span<double> y, ReadOnlySpan<int> rows, ReadOnlySpan<double> factors, int from)
    {
        int[] positions = ArrayPool<int>.Shared.Rent(rows.Length);
        double[] forces = ArrayPool<double>.Shared.Rent(rows.Length);
        int count = 0;
        for (int given = 0; given < rows.Length; given++)
        {
            if (factors[given] != 0 && rows[given] < _partition.Size)
                (positions[count], forces[count++]) = (_partition.PositionOf[rows[given]], factors[given]);
        }

        positions.AsSpan(0, count).Sort(forces.AsSpan(0, count));
        AddStretch(1, new Loads(positions.AsSpan(0, count), forces.AsSpan(0, count)), new Target(y, from, _partition));
        ArrayPool<int>.Shared.Return(positions);
        ArrayPool<double>.Shared.Return(forces);
    }

    /// <summary>By run of rows, and then by column, the largest term.</summary>
    [MethodImpl(Simd.Hot)]
    private static double[] PeaksOf(Panel terms)
    {
        double[] peaks = new double[(terms.Rows + Run - 1) / Run * terms.Width];
        for (int row = 0; row < terms.Rows; row++)
        {
            Span<double> own = peaks.AsSpan(row / Run * terms.Width);
            for (int at = 0; at < terms.Width; at += Simd.Width)
                Simd.Store(own, at, Vector512.MaxNative(Simd.Load(own, at), Vector512.Abs(Simd.Load(terms[row], at))));
        }

        return peaks;
    }

    /// <summary>How many of the first modes count in a run. It is a multiple of the vector width.</summary>
    [MethodImpl(Simd.Inline)]
    private static int ModesThatCount(ReadOnlySpan<double> amounts, ReadOnlySpan<double> peaks)
    {
        double leftOut = 0;
        for (int count = amounts.Length; count > 0; count -= Simd.Width)
        {
            int last = count - Simd.Width;
            leftOut += Simd.Sum(Vector512.Abs(Simd.Load(amounts, last)) * Simd.Load(peaks, last));
            if (!(leftOut <= Negligible))
                return count;
        }

        return 0;
    }

    [MethodImpl(Simd.Hot)]
    private void AddStretch(int stretch, Loads loads, in Target target)
    {
        (int from, int to) = _partition.PositionsOf(stretch);
        if (loads.Positions.IsEmpty || to <= target.From || from >= target.To)
            return;
        if (stretch >= _partition.Leaves)
        {
            AddLeaf(stretch - _partition.Leaves, loads, target);
            return;
        }

        (int middle, (Modes left, Modes right)) = (_partition.PositionsOf(2 * stretch).To, _couplings[stretch]);
        AddCoupled(left, right, _modePeaks[2 * stretch + 1], loads, target);
        AddCoupled(right, left, _modePeaks[2 * stretch], loads, target);
        AddStretch(2 * stretch, loads.Within(from, middle), target);
        AddStretch(2 * stretch + 1, loads.Within(middle, to), target);
    }

    [MethodImpl(Simd.Hot)]
    private static void AddCoupled(Modes loaded, Modes moved, double[] peaks, Loads loads, in Target target)
    {
        (int from, int to) = (Math.Max(moved.From, target.From), Math.Min(moved.To, target.To));
        loads = loads.Within(loaded.From, loaded.To);
        if (from >= to || loads.Positions.IsEmpty)
            return;
        int width = loaded.Terms.Width;
        Span<double> amounts = stackalloc double[width];
        for (int load = 0; load < loads.Positions.Length; load++)
            Simd.AddScaled(amounts, loads.Forces[load], loaded.At(loads.Positions[load]), width);

        for (int run = (from - moved.From) / Run, start = from, end; start < to; run++, start = end)
        {
            end = Math.Min(moved.From + (run + 1) * Run, to);
            int count = ModesThatCount(amounts, peaks.AsSpan(run * width));
            for (int position = start; position < end && count > 0; position++)
                target.Add(position, Simd.Dot(moved.At(position), amounts, count));
        }
    }

    [MethodImpl(Simd.Hot)]
    private void AddLeaf(int leaf, Loads loads, in Target target)
    {
        double total = 0;
        foreach (double force in loads.Forces)
            total += Math.Abs(force);
        if (total * _leafPeaks[leaf] <= Negligible)
            return;

        (Panel terms, int start) = (_leaves[leaf], _partition.Starts[leaf]);
        Span<double> sums = stackalloc double[terms.Width];
        for (int load = 0; load < loads.Positions.Length; load++)
            Simd.AddScaled(sums, loads.Forces[load], terms[loads.Positions[load] - start], terms.Width);
        for (int row = 0; row < terms.Rows; row++)
            target.Add(start + row, sums[row]);
    }

    /// <summary>Forces at ascending positions.</summary>
    private readonly ref struct Loads(ReadOnlySpan<int> positions, ReadOnlySpan<double> forces)
    {
        public ReadOnlySpan<int> Positions { get; } = positions;

        public ReadOnlySpan<double> Forces { get; } = forces;

        [MethodImpl(Simd.Inline)]
        public Loads Within(int from, int to)
        {
            int first = Hierarchy.Positions.CountBelow(Positions, from);
            int end = Hierarchy.Positions.CountBelow(Positions, to);
            return new Loads(Positions[first..end], Forces[first..end]);
        }
    }

    /// <summary>The terms of the sum that are wanted, and the positions that span those.</summary>
    private readonly ref struct Target
    {
        private readonly Span<double> _values;
        private readonly int[] _order;
        private readonly int _firstRow;

        [MethodImpl(Simd.Hot)]
        public Target(Span<double> values, int firstRow, Partition partition)
        {
            _values = values;
            (_firstRow, _order, From, To) = (firstRow, partition.Order, 0, partition.Size);
            if (firstRow == 0 && values.Length >= partition.Size)
                return;
            (From, To) = (partition.Size, 0);
            for (int row = firstRow; row < Math.Min(firstRow + values.Length, partition.Size); row++)
                (From, To) = (Math.Min(From, partition.PositionOf[row]), Math.Max(To, partition.PositionOf[row] + 1));
        }

        public int From { get; }

        public int To { get; }

        [MethodImpl(Simd.Inline)]
        public void Add(int position, double value)
        {
            int index = _order[position] - _firstRow;
            if ((uint)index < _values.Length)
                _values[index] += value;
        }
    }
}
