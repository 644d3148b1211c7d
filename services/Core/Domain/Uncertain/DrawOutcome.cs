namespace FixtureMesh.Domain;

/// <summary>A layout on one drawn aircraft.</summary>
/// <param name="Sample">The measured sample that it was drawn around.</param>
public readonly record struct DrawOutcome(int Sample, Measures Measures)
{
    /// <summary>The gap at rest at each place that was asked for.</summary>
    public ValueList<double> Gaps { get; init; } = [];

    public bool Meets(Target target) => target.IsMetBy(Measures);

    /// <summary>The widest gap that the tolerance applies to.</summary>
    public double GapUnder(Criterion criterion) => Measures[criterion.Objective.Gap.Largest];

    /// <summary>The largest share that the gap or a load takes of what it is allowed.</summary>
    public double UseUnder(Criterion criterion)
    {
        double use = GapUnder(criterion) / criterion.Tolerance;
        foreach (LoadLimit limit in criterion.Limits.All)
            use = Math.Max(use, limit.LoadIn(Measures) / limit.Most);
        return use;
    }
}
