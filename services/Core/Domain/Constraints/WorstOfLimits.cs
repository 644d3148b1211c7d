namespace FixtureMesh.Domain;

/// <summary>
/// Stands for several limits where only one number is kept, as in an event's merit. Its load is the highest multiple
/// that any of their loads is of its own limit.
/// </summary>
public sealed record WorstOfLimits(ValueList<LoadLimit> Limits)
    : LoadLimit(Limits.Aggregate(ShopRule.None, (rules, limit) => rules | limit.Rule), Most: 1)
{
    public override Measure Measure => Measure.LimitUse;

    public override double LoadIn(in Measures measures)
    {
        double use = 0;
        foreach (LoadLimit limit in Limits)
            use = Math.Max(use, limit.LoadIn(measures) / limit.Most);
        return use;
    }
}
