using FixtureMesh.Mechanics.Scoring;

namespace FixtureMesh.Search.Engine;

/// <summary>What is good enough: the one rule for "meets" of the search, its proofs and the verifier.</summary>
public sealed class Target(SearchRequest request)
{
    /// <summary>Above the rounding of a share that is typed in decimals, and far below one defect.</summary>
    private const double ShareSlack = 1e-15;

    /// <summary>The highest value that meets the target.</summary>
    public double Value { get; } = request.Criterion.MinimizesGap
        ? Math.Min(request.Criterion.WidestClosedGap, Criterion.OverLimit)
        : (MostDefects(request) + 0.75) / request.Pairs;

    /// <summary>A proposal with this threshold takes just the layouts that meet the target.</summary>
    public double Threshold => Math.BitIncrement(Value);

    /// <param name="allowed">The target's defect probability, which is 0 under the objective of the largest
    /// gap.</param>
    public static bool Allows(double allowed, double defectProbability) => defectProbability <= allowed + ShareSlack;

    public static bool Allows(double allowed, Measures measures) =>
        measures.DrillingFailureRate is double failures ? failures == 0 : Allows(allowed, measures.DefectProbability);

    public bool IsMetBy(double value) => value <= Value;

    public bool IsMetBy(BestLayout best) => !request.Criterion.IsPenalty(best.Value)
        && Allows(request.TargetDefectProbability, best.Measures);

    /// <summary>A defect's worth of value is 1 / pairs, and a layout's tie-break under half of that.</summary>
    private static double MostDefects(SearchRequest request)
    {
        double nearest = Math.Round(request.TargetDefectProbability * request.Pairs);
        return Allows(request.TargetDefectProbability, nearest / request.Pairs) ? nearest : nearest - 1;
    }
}
