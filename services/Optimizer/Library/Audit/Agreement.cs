using FixtureMesh.Mechanics.Scoring;
using FixtureMesh.Search.Engine;

namespace FixtureMesh.Optimizer.Audit;

/// <summary>What a layout solves to. The two differ in their counts of defects, if a gap is at the tolerance.</summary>
internal readonly record struct Solved(Measures Least, Measures Most);

/// <summary>
/// How close a recorded figure must be to the one that is solved again. It compares with the measures alone, which
/// the mechanics fix, and never with a guide or a tie-break, which a later version may change.
/// </summary>
/// <param name="pairs">The (point, sample) pairs that a defect probability is a share of.</param>
internal sealed class Agreement(Criterion criterion, double pairs)
{
    /// <summary>A gap this near the tolerance may have been counted on either side of it, in mm.</summary>
    public const double Edge = 1e-7;

    public const double GapTolerance = 1e-6;

    /// <summary>A share of the force.</summary>
    private const double ForceTolerance = 1e-4;

    /// <summary>Under this, only a gap or a force that is surely within its limit passes.</summary>
    public Criterion Strict { get; } = criterion with
    {
        Tolerance = Math.Max(criterion.Tolerance - Edge, 1e-9),
        MaxContactForce = Math.Max(criterion.MaxContactForce * (1 - ForceTolerance), 1e-9),
    };

    public static bool OnGap(double recorded, double solved) => Math.Abs(recorded - solved) <= GapTolerance;

    /// <summary>Solves a batch, and returns what is wrong. Only if something is are the edges solved for too.</summary>
    public async Task<string?> CheckAsync(
        ILayoutScorer scorer, Batch batch, Func<Solved[], string?> problemOf, CancellationToken cancellation)
    {
        async Task<IEnumerable<Measures>> SolveAsync(Criterion under) =>
            (await scorer.ScoreAsync(batch with { Criterion = under }, cancellation)).Select(score => score.Measures);

        if (problemOf([.. (await SolveAsync(criterion)).Select(measures => new Solved(measures, measures))]) is null)
            return null;
        IEnumerable<Measures> least =
            await SolveAsync(criterion with { Tolerance = Math.Min(criterion.Tolerance + Edge, 1e9) });
        return problemOf([.. least.Zip(await SolveAsync(Strict), (few, many) => new Solved(few, many))]);
    }

    public bool OnValue(double recorded, Solved solved, bool isLowerBound = false)
    {
        double force = solved.Most.HardestPress;
        if (criterion.IsPenalty(recorded))
        {
            double penalty = criterion.PenaltyFor(force);
            return IsWithin(
                recorded, isLowerBound ? 0 : penalty * (1 - ForceTolerance), penalty * (1 + ForceTolerance));
        }

        if (!isLowerBound && force > criterion.MaxContactForce * (1 + ForceTolerance))
            return false;
        double gap = criterion.MinimizesDrillingGap ? solved.Most.MaxDrillingGap ?? double.NaN : solved.Most.MaxGap;
        (double low, double high) = criterion.MinimizesGap
            ? (gap - GapTolerance, gap + GapTolerance)
            : (solved.Least.DefectProbability - 0.01 / pairs, solved.Most.DefectProbability + 0.51 / pairs);
        return IsWithin(recorded, isLowerBound ? 0 : low, high);
    }

    public static bool OnMeasures(Measures recorded, Solved solved)
    {
        bool OnShare(Func<Measures, double> share) =>
            IsWithin(share(recorded), share(solved.Least) * (1 - 1e-12), share(solved.Most) * (1 + 1e-12));
        static bool OnForce(double recorded, double force) =>
            Math.Abs(recorded - force) <= ForceTolerance * force + 1e-9;
        static (bool, bool, bool) FiguresOf(Measures measures) =>
            (measures.MaxDrillingGap is null, measures.DrillingFailureRate is null, measures.PeakContactForce is null);
        return FiguresOf(recorded) == FiguresOf(solved.Most)
            && OnGap(recorded.MaxGap, solved.Most.MaxGap)
            && OnGap(recorded.MaxDrillingGap ?? 0, solved.Most.MaxDrillingGap ?? 0)
            && OnShare(measures => measures.FailureRate)
            && OnShare(measures => measures.DefectProbability)
            && OnShare(measures => measures.AssemblyFailureRate)
            && (recorded.DefectProbability == 0) == (recorded.AssemblyFailureRate == 0)
            && OnForce(recorded.MaxContactForce, solved.Most.MaxContactForce)
            && OnForce(recorded.HardestPress, solved.Most.HardestPress);
    }

    /// <summary>
    /// A layout whose value under <see cref="Strict"/> is below this is surely better than a recorded value.
    /// </summary>
    public double ClearlyBelow(double value)
    {
        if (criterion.IsPenalty(value))
            return value * (1 - ForceTolerance);
        return criterion.MinimizesGap
            ? value - GapTolerance
            : (Math.Round(value * pairs) - 0.25) / pairs;
    }

    private static bool IsWithin(double value, double low, double high) => value >= low && value <= high;
}
