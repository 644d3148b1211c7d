using FixtureMesh.Domain;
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

    /// <summary>A fraction of the load.</summary>
    private const double LoadTolerance = 1e-4;

    /// <summary>Under this, only a gap or a load that is surely within its limit passes.</summary>
    public Criterion Strict { get; } = criterion with
    {
        Tolerance = Math.Max(criterion.Tolerance - Edge, 1e-9),
        Limits = criterion.Limits.LoweredBy(LoadTolerance),
    };

    public static bool OnGap(double recorded, double solved) => Math.Abs(recorded - solved) <= GapTolerance;

    public static bool OnLoad(double recorded, double solved) =>
        Math.Abs(recorded - solved) <= LoadTolerance * solved + 1e-9;

    /// <summary>Whether a draw may have been counted on either side of a limit.</summary>
    public static bool IsAtTheEdge(DrawOutcome draw, Criterion criterion) =>
        Math.Abs(draw.GapUnder(criterion) - criterion.Tolerance) <= Edge
        || criterion.Limits.All.Any(limit => Math.Abs(limit.LoadIn(draw.Measures) / limit.Most - 1) <= LoadTolerance);

    public static bool OnMeasures(Measures recorded, Solved solved)
    {
        bool Agrees(Measure measure) => measure.Quantity switch
        {
            Quantity.Gap => OnGap(recorded[measure], solved.Most[measure]),
            Quantity.ShareOfPairs or Quantity.ShareOfSamples =>
                IsWithin(recorded[measure], solved.Least[measure] * (1 - 1e-12), solved.Most[measure] * (1 + 1e-12)),
            _ => OnLoad(recorded[measure], solved.Most[measure]),
        };

        return recorded.Taken.SequenceEqual(solved.Most.Taken)
            && recorded.Taken.All(Agrees)
            && (recorded.DefectProbability == 0) == (recorded.AssemblyFailureRate == 0);
    }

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

    public bool OnMerit(double recorded, Solved solved, bool isLowerBound = false) =>
        criterion.Limits.ViolationAt(recorded) is { } violation
            ? OnViolation(violation, solved.Most, isLowerBound)
            : OnValue(recorded, solved, isLowerBound);

    /// <summary>
    /// A layout whose merit under <see cref="Strict"/> is below this is surely better than a recorded one.
    /// </summary>
    public double ClearlyBelow(double merit) => criterion.Limits.ViolationAt(merit) is { } violation
        ? (violation with { Load = violation.Load * (1 - LoadTolerance) }).Merit
        : criterion.Objective.ClearlyBelow(merit, pairs, GapTolerance);

    private static bool IsWithin(double value, double low, double high) => value >= low && value <= high;

    private static bool OnViolation(Violation recorded, Measures solved, bool isLowerBound)
    {
        double load = recorded.Limit.LoadIn(solved);
        return IsWithin(recorded.Load, isLowerBound ? 0 : load * (1 - LoadTolerance), load * (1 + LoadTolerance));
    }

    private bool OnValue(double recorded, Solved solved, bool isLowerBound)
    {
        bool IsClearlyExceeded(LoadLimit limit) => limit.LoadIn(solved.Most) > limit.Most * (1 + LoadTolerance);
        if (!isLowerBound && criterion.Limits.All.Any(IsClearlyExceeded))
            return false;
        double low = criterion.Objective.ValuesOf(solved.Least, pairs, GapTolerance).Low;
        double high = criterion.Objective.ValuesOf(solved.Most, pairs, GapTolerance).High;
        return IsWithin(recorded, isLowerBound ? 0 : low, high);
    }
}
