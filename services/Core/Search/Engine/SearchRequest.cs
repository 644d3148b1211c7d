using FixtureMesh.Mechanics.Joints;
using FixtureMesh.Mechanics.Scoring;

namespace FixtureMesh.Search.Engine;

/// <summary>How the relaxation method grows a force f whose rise has helped. F is the full force.</summary>
public enum GrowthLaw
{
    /// <summary>f + f² / F.</summary>
    Quadratic,

    /// <summary>1.3 f.</summary>
    Geometric,
}

/// <summary>Everything that a search's decisions depend on, beside the scores.</summary>
public sealed record SearchRequest(JointShape Joint, int Fasteners, Criterion Criterion)
{
    /// <summary>As many steps as the API takes.</summary>
    public const int LongestSequence = 2000;

    /// <summary>Asks for the fewest fasteners that meet the target, instead of the best layout of <see cref="Fasteners"/>.</summary>
    public bool SeeksFewest { get; init; }

    /// <summary>The target under the objective of that name. Under the largest gap, the target is the tolerance.</summary>
    public double TargetDefectProbability { get; init; }

    public ShopRules Rules { get; init; } = new(Joint);

    /// <summary>For elastic fasteners: the most steps. Null allows one for each fastener.</summary>
    public int? MostSteps { get; init; }

    /// <summary>The thrust to drill the result with. The criterion has it only if the search needs it.</summary>
    public double? DrillThrust { get; init; } = Criterion.DrillThrust;

    public long Seed { get; init; } = 1;

    /// <summary>Null lets the method choose.</summary>
    public Layout? Start { get; init; }

    /// <summary>Null leaves the budget to the method.</summary>
    public long? MaxSolves { get; init; }

    public TimeSpan? TimeLimit { get; init; }

    /// <summary>How far local variations may move a fastener at a time, in mm.</summary>
    public double Reach { get; init; } = double.PositiveInfinity;

    public GrowthLaw Growth { get; init; }

    /// <summary>The gap samples that the search sees.</summary>
    public IReadOnlyList<int> Samples { get; init; } = [.. Enumerable.Range(0, Joint.Samples)];

    /// <summary>Whether the caller has said how long to search.</summary>
    public bool HasBudget => MaxSolves is not null || TimeLimit is not null;

    /// <summary>The fasteners that the search has to place, beside the required ones.</summary>
    public int FreeFasteners => Fasteners - Rules.Required.Count;

    /// <summary>The most fasteners that the search can place.</summary>
    public int MostFasteners =>
        Joint.IsElastic ? Math.Min(Rules.MostFasteners, MostSteps ?? LongestSequence) : Rules.MostFasteners;

    /// <summary>The nodes whose gap the objective counts.</summary>
    public IReadOnlyList<int> JudgedNodes =>
        Criterion.MinimizesDrillingGap ? [.. Joint.Holes.Select(hole => hole.Node)] : Joint.ZoneNodes;

    /// <summary>The (point, sample) pairs that a defect probability is a share of.</summary>
    public double Pairs => (double)Joint.ZonePoints.Length * Samples.Count;

    public ShopRule GivenRules =>
        (Rules.Required.Count > 0 ? ShopRule.Required : 0)
        | (Rules.Forbidden.Count > 0 ? ShopRule.Forbidden : 0)
        | (Rules.MinSpacing > 0 ? ShopRule.MinSpacing : 0)
        | (double.IsFinite(Criterion.MaxContactForce) ? ShopRule.MaxContactForce : 0);

    /// <summary>The same request, with some of its rules set aside.</summary>
    public SearchRequest Without(ShopRule waived)
    {
        if (waived == ShopRule.None)
            return this;
        Layout required = waived.HasFlag(ShopRule.Required) ? Layout.Empty : Rules.Required;
        Layout forbidden = waived.HasFlag(ShopRule.Forbidden) ? Layout.Empty : Rules.Forbidden;
        double spacing = waived.HasFlag(ShopRule.MinSpacing) ? 0 : Rules.MinSpacing;
        double force = waived.HasFlag(ShopRule.MaxContactForce) ? double.PositiveInfinity : Criterion.MaxContactForce;
        return this with
        {
            Rules = new ShopRules(Joint, required, forbidden, spacing),
            Criterion = Criterion with { MaxContactForce = force },
        };
    }

    /// <summary>Whether a value stands for a broken limit, and so is no gap.</summary>
    public bool BreaksLimit(double value) => Criterion.IsPenalty(value);

    /// <summary>Whether a sequence has a step left for one more fastener. A layout with no order always has.</summary>
    internal bool HasStepLeft(Layout layout) => !layout.IsOrdered || layout.Steps.Count < MostFasteners;
}
