namespace FixtureMesh.Domain;

/// <summary>Makes the largest gap of one kind as small as it can be. The smooth term of a gap r is r¹⁶.</summary>
internal class GapObjective(string name, GapKind gap) : Objective(name, gap)
{
    public override Measure Measure => Gap.Largest;

    public override double Steepness => 16;

    public override double ValueOf(in Totals totals, double smooth, double pairs) => totals[Gap.Largest];

    // Square roots are rounded alike on every platform, which Math.Pow is not.
    public override double GuideOf(double smooth, double pairs) => Math.Sqrt(Math.Sqrt(Math.Sqrt(Math.Sqrt(smooth))));

    public override bool IsMetBy(in Measures measures, Target target) => Gap.IsClosedIn(measures);

    public override double HighestValueThatMeets(Target target, double pairs) => target.Criterion.WidestClosedGap;

    public override (double Low, double High) ValuesOf(in Measures measures, double pairs, double rounding) =>
        (measures[Measure] - rounding, measures[Measure] + rounding);

    public override double ClearlyBelow(double value, double pairs, double rounding) => value - rounding;
}
