namespace FixtureMesh.Domain;

/// <summary>
/// Makes the shimmed points as few as they can be. A layout that leaves a gap over the tolerance even with its shims
/// loses to every layout that does not. The smooth terms are a rounded count of the shimmed points, with a price on
/// each gap that stays open. They never add as much as half a point to the value.
/// </summary>
internal sealed class ShimObjective() : Objective(nameof(ShimShare), GapKind.AtRest)
{
    /// <summary>Above every share, with its smooth terms.</summary>
    private const double LeastValueIfOpen = 2;

    public override Measure Measure => Measure.ShimShare;

    public override double Steepness => 2;

    /// <summary>A layout with no shims at all must not win by breaking a limit.</summary>
    public override double PriceOf(double excess, double guide) => (guide + 0.3) * 10 * excess;

    public override double ValueOf(in Totals totals, double smooth, double pairs)
    {
        (double defects, double tieBreak) = (totals[Measure.DefectProbability], 0.5 * smooth / (1 + smooth));
        return defects > 0 ? LeastValueIfOpen + (defects + tieBreak) / pairs : (totals[Measure] + tieBreak) / pairs;
    }

    public override double GuideOf(double smooth, double pairs) => smooth / pairs;

    public override bool IsMetBy(in Measures measures, Target target) =>
        measures.Has(Measure) && Gap.IsClosedIn(measures);

    public override double HighestValueThatMeets(Target target, double pairs) => LeastValueIfOpen - 0.25;

    public override (double Low, double High) ValuesOf(in Measures measures, double pairs, double rounding)
    {
        double value = Gap.IsClosedIn(measures) ? measures[Measure] : LeastValueIfOpen + measures.DefectProbability;
        return (value - 0.01 / pairs, value + 0.51 / pairs);
    }

    public override double ClearlyBelow(double value, double pairs, double rounding) => value - 0.75 / pairs;
}
