using System.Runtime.CompilerServices;
using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Algebra;

namespace FixtureMesh.Mechanics.Patches;

/// <summary>Metropolis's walk on the logarithm of one patch's energy. It remembers every score, so a step back costs nothing.</summary>
internal sealed class PatchWalk
{
    /// <summary>Ends a walk that finds nothing new to solve.</summary>
    private const int StepsPerSolve = 8;

    /// <summary>This share of an average patch's energy is added, so that a patch far better than the rest gives way to its neighbours.</summary>
    private const double Floor = 0.1;

    /// <summary>The share of its heat that a walk which cools loses.</summary>
    private const double Cooling = 0.75;

    /// <summary>The weight of the smooth terms beside the defects. It makes them decide only between equals.</summary>
    private const double TieBreak = 0.05;

    private static readonly PatchMove NoMove = new(Move.None, double.PositiveInfinity, double.PositiveInfinity);

    private readonly Dictionary<Layout, Energy> _known = [];
    private readonly IPatchScorer _scorer;
    private readonly PatchSearch _search;
    private readonly SeededRandom _random;
    private readonly PatchSteps _moves;
    private readonly int _samples;
    private Spot _here;
    private int _steps;

    /// <param name="patch">Its holes, of the whole joint, are the first of the scorer's.</param>
    private PatchWalk(IPatchScorer scorer, PatchSearch search, Patch patch)
    {
        (_scorer, _search, _samples) = (scorer, search, search.Samples.Count);
        ulong identity = (ulong)patch.Holes[0] + ((ulong)patch.Attempt << 32);
        _random = new SeededRandom(search.Plan.Seed ^ (long)SeededRandom.Mix(identity));
        _moves = new PatchSteps(scorer.Patch.Shape, patch.Holes.Length, search.Plan.MinSpacing, _random);
    }

    /// <summary>
    /// The share of the walk that is over. A step may solve each sample twice, so that much is kept back.
    /// </summary>
    private double Done =>
        Math.Max((double)_steps / StepsPerSolve, _scorer.Solves) / Math.Max(_search.Plan.Solves - 2 * _samples, 1);

    public static (PatchMove Move, int Solves) Run(PatchSource source, PatchSearch search, Patch patch)
    {
        int[] holes = patch.Holes;
        var start = new HoleSet(Enumerable.Range(0, holes.Length).Where(hole => search.Base.Contains(holes[hole])));
        int count = start.Count + patch.Change;
        bool countsDefects = search.Plan.Aim == PatchAim.FewestDefects;
        int leastSolves = (countsDefects ? 2 : 1) * search.Samples.Count;
        if (start.Count == 0 || count == 0 || count >= holes.Length || search.Plan.Solves <= leastSolves)
            return (NoMove, 0);
        IPatchScorer scorer = source.ScorerFor(holes);
        var walk = new PatchWalk(scorer, search, patch);
        if (walk._moves.WithCountChanged(start, patch.Change) is not Layout first)
            return (NoMove, 0);

        double floor = Floor * source.Energy * scorer.Patch.Shape.Points.Length / source.Whole.Points.Length;
        Energy? before = countsDefects ? scorer.Begin(start, floor: 0) : null;
        Spot best = search.Plan.Aim == PatchAim.Drift ? walk.Drift(first, floor) : walk.Cool(first);
        double defectChange = before is null ? 0 : DefectsOf(best.Energy) - DefectsOf(before);
        Move move = start.MoveTo(best.Layout);
        int[] InWhole(int[] own) => Array.ConvertAll(own, hole => holes[hole]);
        var inWhole = new Move(InWhole(move.Remove), InWhole(move.Add), []);
        return (new PatchMove(inWhole, best.Energy.Peak, defectChange), scorer.Solves);
    }

    private static double DefectsOf(Energy energy) => energy.Defects + TieBreak * energy.Total;

    /// <summary>Peaks that are all but equal may be the same one, in the margin. Then the rest decides.</summary>
    private static bool HasLowerPeak(Energy one, Energy other) =>
        Math.Abs(one.Peak - other.Peak) <= 1e-3 * other.Peak ? one.Total < other.Total : one.Peak < other.Peak;

    private bool IsBetter(Energy one, Energy other) =>
        _search.Plan.Aim == PatchAim.FewestDefects ? DefectsOf(one) < DefectsOf(other) : HasLowerPeak(one, other);

    /// <summary>Returns the best layout of the walk's second half. Forgetting the first lets a hot search drift.</summary>
    [MethodImpl(Simd.Hot)]
    private Spot Drift(Layout start, double floor)
    {
        Spot best = StandAt(start, _scorer.Begin(start, floor));
        while (Done < 1)
        {
            Step(_search.Plan.Heat, floor);
            if (Done < 0.5 || _here.Energy.Total < best.Energy.Total)
                best = _here;
        }

        return best;
    }

    /// <summary>Cools as it goes, and returns the best layout for its aim that it has met.</summary>
    [MethodImpl(Simd.Hot)]
    private Spot Cool(Layout start)
    {
        Spot best = StandAt(start, _scorer.Begin(start, floor: 0)), rival = best;
        for (int nextCheck = 0; Done < 1;)
        {
            double heat = _search.Plan.Heat * (1 - Cooling * Done);
            if (Step(heat, floor: 0) is Spot met && IsBetter(met.Energy, rival.Energy))
                rival = met;

            // On a descent one best follows another, and only the last is worth the other samples.
            if (rival == best || (_scorer.Solves < nextCheck && Done < 1))
                continue;
            if (_scorer.Confirms(rival.Layout, rival.Energy))
                best = rival;
            else
                Rescore();
            (rival, nextCheck) = (best, _scorer.Solves + _samples / 2);
        }

        return best;
    }

    private void Rescore()
    {
        _known.Clear();
        StandAt(_here.Layout, _scorer.Score(_here.Layout, double.PositiveInfinity, floor: 0));
    }

    private Spot StandAt(Layout layout, Energy energy)
    {
        _scorer.StandAt(layout, _known[layout] = energy);
        return _here = new Spot(layout, energy);
    }

    /// <summary>Tries one neighbour, and goes there or stays. Returns it if it was scored whole.</summary>
    [MethodImpl(Simd.Hot)]
    private Spot? Step(double heat, double floor)
    {
        Checkpoint.Pass();
        _steps++;
        if (_moves.Neighbour(_here.Layout) is not Layout next)
            return null;
        double steepness = _search.Criterion.Objective.Steepness;
        double limit = _here.Energy.Total * Math.Pow(_random.Uniform(), -heat * steepness);
        if (!_known.TryGetValue(next, out Energy? there) || (there.BySample is null && there.Total <= limit))
            there = _known[next] = _scorer.Score(next, limit, floor);
        if (there.BySample is null)
            return null;
        return there.Total <= limit ? StandAt(next, there) : new Spot(next, there);
    }

    private readonly record struct Spot(Layout Layout, Energy Energy);
}
