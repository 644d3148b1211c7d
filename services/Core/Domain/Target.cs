namespace FixtureMesh.Domain;

/// <summary>All that a layout must meet to pass.</summary>
public sealed record Target(Criterion Criterion)
{
    /// <summary>The share of defects that is allowed, under the objective that counts them.</summary>
    public double DefectProbability { get; init; }

    /// <summary>Null if no error is allowed for, so that the aircraft is taken to be just as it was measured.</summary>
    public Assurance? Assurance { get; init; }

    public IReadOnlyList<HoleRule> HoleRules { get; init; } = [];

    /// <summary>The holes that are to be drilled, if the tolerance applies to the gap under the drill.</summary>
    public IReadOnlyList<int>? DrilledHoles { get; init; }

    public IEnumerable<Constraint> Constraints => [.. HoleRules, .. Criterion.Limits.All];

    /// <summary>The rules that its constraints stand for.</summary>
    public ShopRule Rules => Constraints.Aggregate(ShopRule.None, (rules, constraint) => rules | constraint.Rule);

    /// <summary>A hole that holds a fastener is not drilled, and the largest gap at no hole at all is 0.</summary>
    public bool LeavesNothingToDrill(Layout layout) => DrilledHoles?.All(layout.Contains) == true;

    /// <summary>Whether the gap is good enough, whatever the constraints say.</summary>
    public bool IsGapMetBy(in Measures measures) => Criterion.Objective.IsMetBy(measures, this);

    /// <summary>Whether the gap is good enough, and no load exceeds its limit.</summary>
    public bool IsMetBy(in Measures measures) => IsGapMetBy(measures) && Criterion.Limits.ViolationIn(measures) is null;

    /// <summary>The same rule, in terms of a score's merit.</summary>
    /// <param name="pairs">The (contact point, sample) pairs of the tolerance zone.</param>
    public double HighestMerit(double pairs) =>
        Math.Min(Criterion.Objective.HighestValueThatMeets(this, pairs), Violation.LeastMerit);

    public Target Without(ShopRule waived) => this with
    {
        HoleRules = [.. HoleRules.Where(rule => !waived.HasFlag(rule.Rule))],
        Criterion = Criterion with { Limits = Criterion.Limits.Without(waived) },
    };
}
