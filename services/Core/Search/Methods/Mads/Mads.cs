using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Search.Engine;

namespace FixtureMesh.Search.Methods.Mads;

internal sealed record MadsPoint(double[] X, double Value);

/// <summary>The black box that <see cref="Mads"/> minimizes.</summary>
internal interface IMadsProblem
{
    /// <summary>Brings a trial point inside the constraints, or returns null if it cannot be used.</summary>
    double[]? Repair(double[] point);

    /// <summary>Evaluates points in order, and returns the first that is better than the incumbent.</summary>
    Task<MadsPoint?> FirstBetterAsync(string phase, MadsPoint incumbent, IReadOnlyList<double[]> points);
}

/// <summary>
/// Mesh adaptive direct search, after Audet and Dennis's LTMADS. An iteration is a free search step and, if that fails,
/// a poll: 2n points on a mesh of size δ, at most the frame size Δ from the incumbent. A success doubles Δ and a
/// failure halves it. δ shrinks as Δ², so ever more directions become available.
/// </summary>
/// <param name="largestFrame">The first and largest Δ.</param>
/// <param name="leastFrame">The search ends when a poll at this Δ fails.</param>
/// <param name="isInteger">The variables are whole numbers, and δ is 1.</param>
internal sealed class Mads(IMadsProblem problem, SeededRandom random, double largestFrame, double leastFrame, bool isInteger = false)
{
    /// <summary>A long poll is evaluated in slices, so that points after a success are never even made.</summary>
    private const int Slice = 64;

    private readonly HashSet<ulong> _cache = [];

    /// <summary>Proposes points from the incumbent and the point before it. Each is evaluated before the next is asked for.</summary>
    public Func<MadsPoint, MadsPoint?, IAsyncEnumerable<double[]>>? SearchStep { get; init; }

    public long MostPoints { get; init; } = long.MaxValue;

    public async Task<MadsPoint> MinimizeAsync(MadsPoint incumbent)
    {
        _cache.Add(Key(incumbent.X));
        MadsPoint? previous = null;
        for (double frame = largestFrame; frame >= leastFrame && _cache.Count < MostPoints;)
        {
            MadsPoint? better = await SearchAsync(incumbent, previous) ?? await PollAsync(incumbent, frame);
            (previous, incumbent, frame) = better is null ? (null, incumbent, frame / 2) : (incumbent, better, Math.Min(2 * frame, largestFrame));
        }

        return incumbent;
    }

    /// <summary>Repeats the minimization, with new random directions, until it has failed to improve so many times in a row.</summary>
    public async Task<MadsPoint> MinimizeAsync(MadsPoint incumbent, int patience)
    {
        for (int failures = 0; failures < patience;)
        {
            MadsPoint found = await MinimizeAsync(incumbent);
            (incumbent, failures) = (found, found == incumbent ? failures + 1 : 0);
        }

        return incumbent;
    }

    /// <summary>
    /// The columns of a triangular matrix with ±<paramref name="reach"/> on its diagonal, in a random order of the
    /// variables, and their negatives. Such a matrix is never singular, so they span the space positively. The first
    /// column is full, which makes the directions dense in the limit; the others have a few terms each.
    /// </summary>
    internal static IEnumerable<long[]> Directions(int size, long reach, SeededRandom random)
    {
        int[] order = random.Shuffled(Enumerable.Range(0, size));
        foreach (int column in random.Shuffled(Enumerable.Range(0, size)))
        {
            long[] direction = new long[size];
            direction[order[column]] = random.Below(2) == 0 ? reach : -reach;
            for (int row = column + 1; row < size; row++)
            {
                if (column == 0 || random.Below(size) == 0)
                    direction[order[row]] = (long)Math.Floor((2 * reach - 1) * random.Uniform()) - (reach - 1);
            }

            yield return direction;
            yield return Array.ConvertAll(direction, term => -term);
        }
    }

    private async Task<MadsPoint?> SearchAsync(MadsPoint incumbent, MadsPoint? previous)
    {
        await foreach (double[] point in SearchStep?.Invoke(incumbent, previous) ?? AsyncEnumerable.Empty<double[]>())
        {
            if (await EvaluateAsync("search", incumbent, [point]) is MadsPoint better)
                return better;
        }

        return null;
    }

    private Task<MadsPoint?> PollAsync(MadsPoint incumbent, double frame)
    {
        double mesh = isInteger ? 1 : frame * frame / largestFrame;
        IEnumerable<long[]> directions = Directions(incumbent.X.Length, Math.Max(1, (long)(frame / mesh)), random);
        return EvaluateAsync("poll", incumbent, directions.Select(direction => incumbent.X.Select((x, i) => x + mesh * direction[i]).ToArray()));
    }

    private async Task<MadsPoint?> EvaluateAsync(string phase, MadsPoint incumbent, IEnumerable<double[]> points)
    {
        int sliceLength = Math.Clamp(Proposal.MostRecordedHoles / incumbent.X.Length, 1, Slice);
        foreach (double[][] slice in points.Select(problem.Repair).OfType<double[]>().Where(point => !_cache.Contains(Key(point))).Chunk(sliceLength))
        {
            double[][] fresh = [.. slice.DistinctBy(Key)];
            MadsPoint? better = await problem.FirstBetterAsync(phase, incumbent, fresh);

            // A point that lost to this incumbent loses to every later one. Those after a success were not evaluated.
            _cache.UnionWith(fresh.Take(better is null ? fresh.Length : Array.IndexOf(fresh, better.X) + 1).Select(Key));
            if (better is not null)
                return better;
        }

        return null;
    }

    private static ulong Key(double[] point) => point.Aggregate(1UL, (key, x) => SeededRandom.Mix(key + BitConverter.DoubleToUInt64Bits(x + 0.0)));
}
