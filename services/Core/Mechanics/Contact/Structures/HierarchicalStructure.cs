using System.Buffers;
using System.Runtime.CompilerServices;
using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Mechanics.Hierarchy;
using FixtureMesh.Mechanics.Joints;

namespace FixtureMesh.Mechanics.Contact.Structures;

/// <summary>A structure whose memory grows about in proportion to the joint.</summary>
public sealed class HierarchicalStructure : ContactStructure
{
    /// <summary>
    /// Points share their reach in runs of so many. It is looked for within so many points to each side.
    /// </summary>
    private const int ReachRun = 64, FarthestReach = 2048;

    /// <summary>By rigid motion, its row of M. These few rows are dense, and so are their columns.</summary>
    private readonly double[][] _balance;

    private readonly bool _hasSprings;
    private readonly Lazy<(int From, int To)[]> _reachOfRuns;

    /// <param name="compliance">
    /// M without the rows that balance loose parts, from <see cref="HierarchicalSum"/>.
    /// </param>
    public HierarchicalStructure(HierarchicalMatrix compliance, JointShape shape)
        : base(shape.Rows, shape.Motions)
    {
        (Compliance, _balance, _hasSprings) = (compliance, new double[Motions][], shape.Springs > 0);
        new ComplianceSum(shape).FormBalanceRows((row, terms) => _balance[row - Contacts] = [.. terms]);
        ReadDiagonal();
        int points = shape.Points.Length, runs = (points - 1) / ReachRun + 1;
        _reachOfRuns = new(() => [.. Enumerable.Range(0, runs).Select(run => ReachOf(run, points))]);
    }

    internal HierarchicalMatrix Compliance { get; }

    internal override int SweepsOfAGuess => 2;

    internal override double this[int row, int column] => Math.Max(row, column) < Contacts
        ? Compliance[row, column]
        : _balance[Math.Max(row, column) - Contacts][Math.Min(row, column)];

    [MethodImpl(Simd.Hot)]
    internal override void Gather(int row, ReadOnlySpan<int> columns, Span<double> target)
    {
        for (int i = 0; i < columns.Length; i++)
            target[i] = this[row, columns[i]];
    }

    [MethodImpl(Simd.Hot)]
    internal override void AddRows(
        Span<double> gaps, ReadOnlySpan<int> points, ReadOnlySpan<double> forces, int from = 0)
    {
        Compliance.AddRows(gaps, points, forces, from);
        if (Motions > 0)
            AddBalance(gaps, points, forces, from);
    }

    internal override void SubtractRows(Span<double> gaps, ReadOnlySpan<int> points, ReadOnlySpan<double> forces) =>
        AddRows(gaps, points, Array.ConvertAll(forces.ToArray(), force => -force));

    [MethodImpl(Simd.Hot)]
    internal override GuardedMatrix Among(int[] points, GuardedMatrix? spare = null)
    {
        int size = points.Length;
        int[] positions = Array.ConvertAll(points, point => Compliance.Partition.PositionOf[point]);
        int[] ascending = [.. positions.Order()];
        int[] placeOf = Array.ConvertAll(positions, position => Array.BinarySearch(ascending, position));
        bool isInOrder = ascending.SequenceEqual(positions);

        double[] terms = ArrayPool<double>.Shared.Rent(size * SquareMatrix.StrideOf(size)), row = new double[size];
        var square = new Block(terms.AsSpan(0, size * SquareMatrix.StrideOf(size)), SquareMatrix.StrideOf(size));
        square[0].Clear();
        Compliance.FillAmong(ascending, square);
        GuardedMatrix among = spare ?? new GuardedMatrix(size);
        for (int index = 0; index < size; index++)
        {
            ReadOnlySpan<double> source = square[placeOf[index]][..size];
            for (int column = 0; column < size && !isInOrder; column++)
                row[column] = source[placeOf[column]];
            among.SetRow(index, isInOrder ? source : row);
        }

        ArrayPool<double>.Shared.Return(terms);
        return among;
    }

    /// <summary>Without springs, a point's position is its own number.</summary>
    internal override (int From, int To) PointsThatMove(int from, int to) =>
        _hasSprings || to > Contacts ? (0, Contacts) : Compliance.CoupledTo(from, to);

    internal override TouchingInverse NewInverse() => new HierarchicalInverse(this);

    /// <summary>
    /// Σ |Mᵢⱼ| fⱼ would take every term of M. The deflections under all the fasteners, and under all of them with
    /// random signs, give its size.
    /// </summary>
    internal override (int From, int To)[] AllowFor(JointShape shape, Span<double> tolerances)
    {
        const double ForRandomSigns = 10;
        int[] points = [.. shape.Holes.SelectMany(hole => hole.Points)];
        double[] forces = [.. shape.Holes.SelectMany(hole => hole.Points.Select(_ => hole.Force))];
        (double[] pulled, double[] mixed, var random) = (new double[Length], new double[Length], new SeededRandom(1));
        AddRows(pulled, points, forces);
        AddRows(mixed, points, Array.ConvertAll(forces, force => (2 * random.Below(2) - 1) * force));
        for (int row = 0; row < Contacts; row++)
            tolerances[row] += Rounding * (Math.Abs(pulled[row]) + ForRandomSigns * Math.Abs(mixed[row]));
        for (int row = Contacts; row < Points; row++)
            tolerances[row] += Rounding * points.Zip(forces, (point, force) => force * Math.Abs(this[row, point]))
                .Sum();
        return Array.ConvertAll(shape.Holes, hole => _reachOfRuns.Value[hole.Points[0] / ReachRun]);
    }

    [MethodImpl(Simd.Hot)]
    private void AddBalance(Span<double> gaps, ReadOnlySpan<int> points, ReadOnlySpan<double> forces, int from)
    {
        int end = Math.Min(from + gaps.Length, Points);
        for (int i = 0; i < points.Length; i++)
        {
            if (points[i] >= Contacts)
            {
                Simd.AddScaled(gaps, forces[i], _balance[points[i] - Contacts].AsSpan(from), gaps.Length);
                continue;
            }

            for (int row = Math.Max(from, Contacts); row < end; row++)
                gaps[row - from] += forces[i] * _balance[row - Contacts][points[i]];
        }
    }

    /// <summary>That of the softest point of a run. It only guides the rough rounds of a solve.</summary>
    private (int From, int To) ReachOf(int run, int points)
    {
        int first = run * ReachRun;
        int loaded = Enumerable.Range(first, Math.Min(ReachRun, points - first)).MaxBy(point => Diagonal[point]);
        (int from, int to) = (Math.Max(loaded - FarthestReach, 0), Math.Min(loaded + FarthestReach, points));
        double[] row = new double[to - from];
        Compliance.AddRows(row, [loaded], [1], from);
        bool IsNoticeable(double deflection) => Math.Abs(deflection) >= ReachFraction * Diagonal[loaded];

        int start = from + Math.Max(Array.FindIndex(row, IsNoticeable), 0) - ReachRun;
        int end = from + Array.FindLastIndex(row, IsNoticeable) + ReachRun;
        return InWholeTiles(start <= from ? 0 : start, end >= to ? points : end);
    }
}
