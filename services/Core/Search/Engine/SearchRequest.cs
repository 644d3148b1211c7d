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
    /// <summary>Asks for the fewest fasteners that meet the target, instead of the best layout of <see cref="Fasteners"/>.</summary>
    public bool SeeksFewest { get; init; }

    /// <summary>The target under the objective of that name. Under the largest gap, the target is the tolerance.</summary>
    public double TargetDefectProbability { get; init; }

    public ShopRules Rules { get; init; } = new(Joint);

    public long Seed { get; init; } = 1;

    /// <summary>Null lets the method choose.</summary>
    public Layout? Start { get; init; }

    /// <summary>Null leaves the budget to the method.</summary>
    public long? MaxSolves { get; init; }

    public TimeSpan? TimeLimit { get; init; }

    /// <summary>How far local variations may move a fastener in one step, in mm.</summary>
    public double Range { get; init; } = double.PositiveInfinity;

    public GrowthLaw Growth { get; init; }

    /// <summary>The gap samples that the search sees.</summary>
    public IReadOnlyList<int> Samples { get; init; } = [.. Enumerable.Range(0, Joint.Samples)];

    /// <summary>Whether the caller has said how long to search.</summary>
    public bool HasBudget => MaxSolves is not null || TimeLimit is not null;

    /// <summary>The fasteners that the search has to place, beside the required ones.</summary>
    public int FreeFasteners => Fasteners - Rules.Required.Count;
}
