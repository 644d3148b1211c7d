using FixtureMesh.Domain;
using FixtureMesh.Wire;

namespace FixtureMesh.Wording;

/// <summary>What people call each measure that a target can name, and each rule.</summary>
public static class Terms
{
    private static readonly Dictionary<Measure, string> Measures = new()
    {
        [Measure.MaxGap] = "largest gap",
        [Measure.DefectProbability] = "defect probability",
        [Measure.MaxContactForce] = "contact force",
        [Measure.MaxDrillingGap] = "drilling gap",
        [Measure.MaxStrain] = "strain",
        [Measure.StrainUse] = "strain",
        [Measure.MaxPressure] = "contact pressure",
        [Measure.ShimShare] = "shim share",
        [Measure.PullUp] = "pull-up",
        [Measure.LimitUse] = "load",
    };

    private static readonly Dictionary<ShopRule, string> Rules = new()
    {
        [ShopRule.Required] = "the required holes",
        [ShopRule.Forbidden] = "the forbidden holes",
        [ShopRule.MinSpacing] = "the least spacing",
        [ShopRule.MaxContactForce] = "the limit on contact force",
        [ShopRule.MaxStrain] = "the limit on strain",
        [ShopRule.MaxPressure] = "the limit on contact pressure",
        [ShopRule.MaxPullUp] = "the limit on pull-up",
    };

    private static readonly Dictionary<GapKind, string> Conditions = new()
    {
        [GapKind.AtRest] = "at rest",
        [Drill.UnderTheDrill] = "under the drill",
    };

    /// <summary>When a gap of this kind is taken.</summary>
    public static string Condition(this GapKind gap) => Conditions[gap];

    public static string Noun(this Measure measure) => Measures[measure];

    public static string Noun(this ShopRule rule) => Rules[rule];

    /// <summary>One word for what a load is, such as "force".</summary>
    public static string Kind(this Measure load) => load.Noun().Split(' ')[^1];

    /// <summary>Empty for a share.</summary>
    public static string Unit(this Measure measure) => measure.Quantity switch
    {
        Quantity.Gap => "mm",
        Quantity.Force => "N",
        Quantity.Strain => "microstrain",
        Quantity.Pressure => "MPa",
        Quantity.LineLoad => "N/mm",
        Quantity.Use => "times its limit",
        _ => "",
    };

    /// <summary>The noun at the start of a line.</summary>
    public static string Label(this Measure measure) => char.ToUpperInvariant(measure.Noun()[0]) + measure.Noun()[1..];

    /// <summary>For an axis or a column.</summary>
    public static string Heading(this Measure measure) =>
        measure.Unit() is "" ? measure.Label() : $"{measure.Label()}, {measure.Unit()}";

    /// <summary>As the command line and JSON spell it.</summary>
    public static string Spelled(this Objective objective) => V1.Names.Of(objective.ToWire());
}
