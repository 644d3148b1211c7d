namespace FixtureMesh.Domain;

/// <summary>A constraint on how hard the fasteners may load the parts. It needs a solve.</summary>
/// <param name="Most">The largest load that is allowed.</param>
public abstract record LoadLimit(ShopRule Rule, double Most) : Constraint(Rule)
{
    /// <summary>A load exceeds its limit only by more than this fraction of it. Less is rounding.</summary>
    private const double Slack = 1e-6;

    /// <summary>The measure that names the load.</summary>
    public abstract Measure Measure { get; }

    /// <summary>The load that the limit applies to.</summary>
    public virtual double LoadIn(in Measures measures) => measures[Measure];

    /// <summary>A load that was not measured is not allowed.</summary>
    public bool Allows(double load) => load <= Most * (1 + Slack);
}

/// <summary>A load over its limit.</summary>
public readonly record struct Violation(LoadLimit Limit, double Load)
{
    /// <summary>
    /// Every violation has a merit above this, and every value one below it. The released API and the stored events fix
    /// this scale, and only this type knows it.
    /// </summary>
    public const double LeastMerit = 1e6;

    /// <summary>It rises with the load, so that a search can find its way down to the limit.</summary>
    public double Merit => LeastMerit * Load / Limit.Most;

    /// <summary>The inverse of <see cref="Merit"/>, or null for the merit of a value.</summary>
    internal static Violation? At(double merit, LoadLimit limit) =>
        merit > LeastMerit ? new Violation(limit, merit / LeastMerit * limit.Most) : null;
}
