using FixtureMesh.Mechanics.Scoring;
using FixtureMesh.Search.Engine;

namespace FixtureMesh.Optimizer.Audit;

/// <summary>How close a recorded figure must be to the one that is solved again.</summary>
internal sealed class Agreement(SearchRequest request)
{
    private const double GapTolerance = 1e-6;

    /// <summary>The same, for a defect probability: less than one defect.</summary>
    private readonly double _shareTolerance =
        Math.Min(GapTolerance, 0.25 / request.Joint.Points.Length / request.Samples.Count);

    public double ValueTolerance => request.Criterion.Objective == Objective.MaxGap ? GapTolerance : _shareTolerance;

    public static bool OnGap(double recorded, double solved) => Math.Abs(recorded - solved) <= GapTolerance;

    /// <summary>A penalized value can be so large that its own rounding exceeds the tolerance.</summary>
    public bool OnValue(double recorded, double solved, bool isLowerBound = false) =>
        (isLowerBound ? recorded - solved : Math.Abs(recorded - solved)) <= ValueTolerance + 1e-9 * Math.Abs(solved);

    public bool OnMeasures(Measures recorded, Measures solved) =>
        OnGap(recorded.MaxGap, solved.MaxGap)
        && Math.Abs(recorded.DefectProbability - solved.DefectProbability) <= _shareTolerance
        && Math.Abs(recorded.AssemblyFailureRate - solved.AssemblyFailureRate) <= _shareTolerance
        && Math.Abs(recorded.MaxContactForce - solved.MaxContactForce) <= 1e-4 * solved.MaxContactForce + 1e-9;
}
