using System.Runtime.CompilerServices;
using FixtureMesh.Mechanics.Algebra;

namespace FixtureMesh.Mechanics.Hierarchy;

/// <summary>A symmetric matrix times some loads, one in each column. Threads may call it at once.</summary>
public delegate Panel Response(Panel loads);

/// <summary>
/// Builds a <see cref="HierarchicalMatrix"/> from a part's responses to loads, so that its compliance is never held
/// whole (Martinsson, "Compressing rank-structured matrices via randomized sampling", 2016).
/// <para>
/// It goes from the longest stretches to the shortest, and loads all those of one length at once. What they do to each
/// other is known by then, and is taken out. Random loads on the right halves show a <see cref="Skeleton"/> of each
/// left half. Unit loads on the skeleton then give the modes of the right half. Last, unit loads give the leaves.
/// </para>
/// </summary>
public sealed class Peeling
{
    /// <summary>A coupling may have up to this rank.</summary>
    public const int MostRank = 2048;

    private const int Batch = 32;

    /// <summary>What may be left of a row of a coupling, in mm/N.</summary>
    internal const double MostTolerance = 1e-12;

    /// <summary>The same as a share of a typical response, which decides on a stiff part.</summary>
    private const double RelativeTolerance = 1e-10;

    /// <summary>Each level sees the errors of those above it, and must not take them for modes.</summary>
    private const double Loosening = 1.5;

    private readonly Partition _partition;
    private readonly Response _respond;
    private readonly ParallelOptions _threads;
    private readonly Coupling[] _couplings;
    private int _seeds;

    private Peeling(Partition partition, Response respond, int threads)
    {
        (_partition, _respond) = (partition, respond);
        _threads = new ParallelOptions { MaxDegreeOfParallelism = threads };
        _couplings = [.. Enumerable.Repeat(Coupling.None, partition.Leaves)];
    }

    private int Size => _partition.Size;

    /// <param name="progress">Is told the share that is done. It may throw to stop the work.</param>
    /// <exception cref="IncompressibleException">A coupling's rank is over <see cref="MostRank"/>.</exception>
    public static HierarchicalMatrix Build(Partition partition, Response respond, int threads, Action<double> progress)
    {
        var peeling = new Peeling(partition, respond, threads);
        int levels = int.Log2(partition.Leaves);
        (double tolerance, double noise) = peeling.Gauge();
        for (int level = 0, rank = Batch; level < levels; level++)
        {
            progress((double)level / (levels + 2));
            double tightened = Enumerable.Repeat(Loosening, levels - 1 - level).Aggregate(tolerance, (a, b) => a / b);
            double floor = Enumerable.Repeat(Loosening, level).Aggregate(noise, (a, b) => a * b);
            rank = peeling.AddLevel(first: 1 << level, Math.Max(tightened, floor), rank);
        }

        progress((double)levels / (levels + 2));
        Panel[] leaves = peeling.FormLeaves();
        peeling.Compress(tolerance / 2);
        return new HierarchicalMatrix(partition, leaves, peeling._couplings, peeling.MeasureError(leaves));
    }

    private static int SamplesFor(int rank) => Simd.RoundUp(rank + Math.Max(12, rank / 4), Batch);

    private static int RankShownBy(int samples) => Math.Min(samples - 12, samples * 4 / 5);

    private static double LongestRow(Panel panel) =>
        Math.Sqrt(Enumerable.Range(0, panel.Rows).Select(panel.SquaredNorm).DefaultIfEmpty().Max() / panel.Columns);

    /// <summary>The tolerance, and the rounding in the responses, which no tolerance can go below.</summary>
    private (double Tolerance, double Noise) Gauge()
    {
        // Three times a load has other digits, and so rounds differently.
        const int Half = Batch / 2;
        Panel loads = Panel.Random(Size, Batch, ++_seeds), noise = new(Size, Half);
        for (int row = 0; row < Size; row++)
        {
            loads[row][Half..].Clear();
            Simd.AddScaled(loads[row][Half..], 3, loads[row], Half);
        }

        Panel moved = _respond(loads), single = new(Size, Half);
        for (int row = 0; row < Size; row++)
        {
            moved[row][..Half].CopyTo(single[row]);
            moved[row][..Half].CopyTo(noise[row]);
            Simd.AddScaled(noise[row], -1.0 / 3, moved[row][Half..], Half);
        }

        double[] sizes = [.. Enumerable.Range(0, Size).Select(single.SquaredNorm).Where(size => size > 0).Order()];
        double typical = sizes.Length == 0 ? 0 : Math.Sqrt(sizes[sizes.Length / 2] / Half);
        return (Math.Min(MostTolerance, RelativeTolerance * typical), 2 * LongestRow(noise));
    }

    /// <summary>Finds the couplings of the stretches from this one to just before its double.</summary>
    /// <returns>Their largest rank.</returns>
    private int AddLevel(int first, double tolerance, int expectedRank)
    {
        Skeleton[] skeletons = FindSkeletons(first, tolerance, expectedRank);
        int rank = skeletons.Max(skeleton => skeleton.Rank);
        int[][] loaded =
            [.. skeletons.Select((found, index) => Array.ConvertAll(found.Rows, row => LeftHalf(first + index) + row))];
        Panel[] moved = UnderUnitLoads(loaded);
        var couplings = new Coupling[first];
        Parallel.For(0, first, _threads, index =>
        {
            (Modes weights, int stretch) = (skeletons[index].Weights(), first + index);
            Panel right = Join(moved, 2 * stretch + 1, weights.Terms.Columns);
            couplings[index] = new Coupling(
                new Modes(LeftHalf(stretch) + weights.From, weights.Terms),
                Modes.Trimmed(_partition.PositionsOf(2 * stretch + 1).From, right, tolerance / 4));
        });
        couplings.CopyTo(_couplings, first);
        return rank;
    }

    /// <summary>
    /// The upper levels were held more closely than the result needs, for the sake of the lower ones.
    /// </summary>
    private void Compress(double tolerance) => Parallel.For(
        1, _couplings.Length, _threads, stretch => _couplings[stretch] = _couplings[stretch].Compressed(tolerance));

    private int LeftHalf(int stretch) => _partition.PositionsOf(2 * stretch).From;

    /// <summary>Adds random loads until they are enough to show the rank of every coupling.</summary>
    private Skeleton[] FindSkeletons(int first, double tolerance, int expectedRank)
    {
        int leavesOfAHalf = _partition.Leaves / (2 * first);
        bool IsOnARightHalf(int position) => int.IsOddInteger(_partition.LeafAt(position) / leavesOfAHalf);

        (List<Panel> moved, var skeletons) = ([], new Skeleton?[first]);
        for (int samples = SamplesFor(expectedRank); ; samples = SamplesFor(samples))
        {
            int seeds = Interlocked.Add(ref _seeds, samples) - samples;
            moved.AddRange(Unexplained(
                samples / Batch - moved.Count, batch => Panel.Random(Size, Batch, seeds + batch + 1, IsOnARightHalf)));
            Parallel.For(0, first, _threads, index => skeletons[index] ??= Skeleton.Of(
                Join(moved, 2 * (first + index), samples), tolerance * Math.Sqrt(samples), RankShownBy(samples)));
            if (!skeletons.Contains(null))
                return skeletons!;
            if (RankShownBy(samples) >= MostRank)
            {
                throw new IncompressibleException($"over {MostRank:N0} modes couple two stretches of the part. Either "
                    + "its zone is too wide for so many nodes, or it is a dense matrix with too few digits");
            }
        }
    }

    private Panel[] FormLeaves()
    {
        int[] starts = _partition.Starts;
        int[][] positions = [.. starts.Zip(starts[1..], (from, to) => Enumerable.Range(from, to - from).ToArray())];
        Panel[] moved = UnderUnitLoads(positions);
        return [.. positions.Select((own, leaf) => Symmetrized(Join(moved, _partition.Leaves + leaf, own.Length)))];
    }

    [MethodImpl(Simd.Hot)]
    private static Panel Symmetrized(Panel square)
    {
        Block terms = square.Values;
        for (int row = 0; row < square.Rows; row++)
        {
            for (int column = 0; column < row; column++)
                terms[row, column] = terms[column, row] = (terms[row, column] + terms[column, row]) / 2;
        }

        return square;
    }

    /// <summary>
    /// Under a random load, the square of a row's error is on average that of the row's length. The odds that the mean
    /// of 32 falls under a ninth of that are below 1 in 10⁹.
    /// </summary>
    private double MeasureError(Panel[] leaves)
    {
        Panel loads = Panel.Random(Size, Batch, ++_seeds), missed = Unexplained(1, _ => loads)[0];
        foreach ((Panel leaf, int start) in leaves.Zip(_partition.Starts))
        {
            PanelProduct.Add(
                missed.Values.At(start, 0), -1, leaf.Values, loads.Values.At(start, 0), leaf.Rows, Batch, leaf.Rows);
        }

        return 3 * LongestRow(missed);
    }

    /// <summary>Column i loads the position i of each list.</summary>
    private Panel[] UnderUnitLoads(int[][] lists) =>
        Unexplained(Simd.RoundUp(lists.Max(list => list.Length), Batch) / Batch, batch =>
        {
            var loads = new Panel(Size, Batch);
            foreach ((int column, int position) in lists.SelectMany(list =>
                list.Skip(batch * Batch).Take(Batch).Index()))
                loads[position][column] = 1;
            return loads;
        });

    /// <summary>The responses to batches of loads, by position, less what the couplings so far account for.</summary>
    private Panel[] Unexplained(int batches, Func<int, Panel> loadsOf)
    {
        var moved = new Panel[batches];
        Parallel.For(0, batches, _threads, batch =>
        {
            Panel loads = loadsOf(batch);
            moved[batch] = _respond(loads.CopyOfRows(_partition.PositionOf)).CopyOfRows(_partition.Order);
            foreach (Coupling known in _couplings.Where(coupling => coupling.Rank > 0))
                known.AddProduct(moved[batch], -1, loads);
        });
        return moved;
    }

    /// <summary>The first columns of some batches, side by side, at the positions of a stretch.</summary>
    [MethodImpl(Simd.Hot)]
    private Panel Join(IReadOnlyList<Panel> batches, int stretch, int columns)
    {
        (int from, int to) = _partition.PositionsOf(stretch);
        var joined = new Panel(to - from, columns);
        for (int column = 0; column < columns; column += Batch)
        {
            (Panel batch, int count) = (batches[column / Batch], Math.Min(Batch, columns - column));
            for (int row = 0; row < joined.Rows; row++)
                batch[from + row][..count].CopyTo(joined[row][column..]);
        }

        return joined;
    }
}
