namespace FixtureMesh.Domain;

/// <summary>The load limits of a criterion, taken together.</summary>
public sealed class LoadLimits(params LoadLimit[] limits) : IEquatable<LoadLimits>
{
    public static LoadLimits None { get; } = new();

    public IReadOnlyList<LoadLimit> All => limits;

    public StrainLimit? Strain { get; } = limits.OfType<StrainLimit>().FirstOrDefault();

    /// <summary>The one limit, or one that stands for them all. Null if there is none.</summary>
    public LoadLimit? Leading { get; } = limits.Length > 1 ? new WorstOfLimits([.. limits]) : limits.FirstOrDefault();

    public bool HasOneOnPressure { get; } = limits.OfType<PressureLimit>().Any();

    /// <summary>The limit that is exceeded most, or null if all are kept.</summary>
    public Violation? ViolationIn(in Measures measures)
    {
        Violation? worst = null;
        foreach (LoadLimit limit in limits)
        {
            var found = new Violation(limit, limit.LoadIn(measures));
            if (!limit.Allows(found.Load) && (worst is null || found.Merit > worst.Value.Merit))
                worst = found;
        }

        return worst;
    }

    /// <summary>The load of the <see cref="Leading"/> limit, or with no limit the contact force.</summary>
    public double LeadingLoadIn(in Totals totals) =>
        Leading?.LoadIn(totals.Undivided) ?? totals[Measure.MaxContactForce];

    public bool AllowLeadingLoad(double load) => Leading?.Allows(load) != false;

    /// <summary>The same for the samples that have been added up so far.</summary>
    public Violation? ViolationIn(in Totals totals) => limits.Length > 0 ? ViolationIn(totals.Undivided) : null;

    /// <summary>The same for a layout that was abandoned, perhaps before some of its loads were read.</summary>
    public Violation? ViolationSoFarIn(in Measures measures) => ViolationIn(measures.WithTheRestAtZero());

    /// <summary>The violation behind a merit that stands in a history. An event does not name the limit.</summary>
    public Violation? ViolationAt(double merit) => Leading is null ? null : Violation.At(merit, Leading);

    /// <summary>By what fraction of its limit the worst load exceeds it, with no slack: 0 within all limits.</summary>
    public double ExcessIn(in Totals totals)
    {
        double excess = 0;
        foreach (LoadLimit limit in limits)
            excess = Math.Max(excess, limit.LoadIn(totals.Undivided) / limit.Most - 1);
        return excess;
    }

    public LoadLimits Without(ShopRule waived) => new([.. limits.Where(limit => !waived.HasFlag(limit.Rule))]);

    /// <summary>The same limits, each lower by a fraction.</summary>
    public LoadLimits LoweredBy(double fraction) =>
        new([.. limits.Select(limit => limit with { Most = Math.Max(limit.Most * (1 - fraction), 1e-9) })]);

    public bool Equals(LoadLimits? other) => other is not null && limits.SequenceEqual(other.All);

    public override bool Equals(object? obj) => Equals(obj as LoadLimits);

    public override int GetHashCode() => limits.Length;
}
