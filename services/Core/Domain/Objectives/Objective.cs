namespace FixtureMesh.Domain;

/// <summary>
/// What a search makes as small as it can. The search and its verifier share these rules, so a change to one needs a
/// new format version of the events.
/// </summary>
/// <param name="name">Its name in the API's enum.</param>
public abstract class Objective(string name, GapKind gap)
{
    public static Objective MaxGap { get; } = new GapObjective(nameof(MaxGap), GapKind.AtRest);

    public static Objective DefectProbability { get; } = new DefectObjective();

    public static Objective DrillingGap { get; } = new DrillingGap();

    public static Objective ShimShare { get; } = new ShimObjective();

    /// <summary>Every objective. The first is the default.</summary>
    public static IReadOnlyList<Objective> All { get; } = [MaxGap, DefectProbability, DrillingGap, ShimShare];

    public string Name { get; } = name;

    /// <summary>The gap that the tolerance applies to.</summary>
    public GapKind Gap { get; } = gap;

    public bool IsJudgedAtRest { get; } = gap == GapKind.AtRest;

    /// <summary>The measure that it minimizes.</summary>
    public abstract Measure Measure { get; }

    /// <summary>Whether its measure is a gap in mm. Otherwise it is a share of the points.</summary>
    public bool MinimizesGap => Measure.Quantity == Quantity.Gap;

    /// <summary>Whether its target may allow a share of defects.</summary>
    public bool CountsDefects => Measure == Measure.DefectProbability;

    /// <summary>About the power of the gap with which the sum of its smooth terms grows.</summary>
    public abstract double Steepness { get; }

    /// <param name="smooth">The sum of its smooth terms.</param>
    /// <param name="pairs">The (contact point, sample) pairs of the tolerance zone.</param>
    public abstract double ValueOf(in Totals totals, double smooth, double pairs);

    /// <summary>What a load over its limit adds to the guide. It rises steadily, so a search can cross there.</summary>
    /// <param name="excess">As a fraction of the limit, and above 0.</param>
    public virtual double PriceOf(double excess, double guide) => (guide + 0.01) * 10 * excess;

    /// <summary>A smooth stand-in for the value.</summary>
    public abstract double GuideOf(double smooth, double pairs);

    public abstract bool IsMetBy(in Measures measures, Target target);

    /// <summary>The same rule, in terms of the value.</summary>
    public abstract double HighestValueThatMeets(Target target, double pairs);

    /// <summary>The values that a layout with these measures may have been given.</summary>
    /// <param name="rounding">How far a gap may differ from one solve to another, in mm.</param>
    public abstract (double Low, double High) ValuesOf(in Measures measures, double pairs, double rounding);

    /// <summary>A layout whose value is below this is surely better than one that was given that value.</summary>
    public abstract double ClearlyBelow(double value, double pairs, double rounding);

    public override string ToString() => Name;
}
