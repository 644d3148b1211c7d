namespace FixtureMesh.Domain;

/// <summary>
/// Makes the defects as few as they can be. A defect is a (contact point, sample) pair whose gap exceeds the tolerance.
/// The smooth term of a gap r is a rounded step, x⁸ / (1 + x⁸) with x = r / tolerance. Between layouts with equally
/// many defects the sum of those decides, and it never adds as much as half a defect to the value.
/// </summary>
internal sealed class DefectObjective() : Objective(nameof(DefectProbability), GapKind.AtRest)
{
    /// <summary>Above the rounding of a share that is typed in decimals, and far below one defect.</summary>
    private const double ShareSlack = 1e-15;

    public override Measure Measure => Measure.DefectProbability;

    public override double Steepness => 2;

    public override double ValueOf(in Totals totals, double smooth, double pairs)
    {
        double defects = totals[Measure];
        return (defects + 0.5 * smooth / (1 + defects + smooth)) / pairs;
    }

    public override double GuideOf(double smooth, double pairs) => smooth / pairs;

    public override bool IsMetBy(in Measures measures, Target target) => IsAllowed(measures[Measure], target);

    public override double HighestValueThatMeets(Target target, double pairs)
    {
        double nearest = Math.Round(target.DefectProbability * pairs);
        double mostDefects = IsAllowed(nearest / pairs, target) ? nearest : nearest - 1;
        return (mostDefects + 0.75) / pairs;
    }

    public override (double Low, double High) ValuesOf(in Measures measures, double pairs, double rounding) =>
        (measures[Measure] - 0.01 / pairs, measures[Measure] + 0.51 / pairs);

    public override double ClearlyBelow(double value, double pairs, double rounding) =>
        (Math.Round(value * pairs) - 0.25) / pairs;

    private static bool IsAllowed(double share, Target target) => share <= target.DefectProbability + ShareSlack;
}
