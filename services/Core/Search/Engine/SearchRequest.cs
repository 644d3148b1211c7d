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

    /// <summary>Whether a layout could be the run's result.</summary>
    public bool Admits(Layout layout) => !layout.IsRelaxed && layout.Count == Fasteners;

    /// <summary>The best layout once an iteration's candidates are counted too. The search and its verifier share this rule.</summary>
    public Standing? BestAfter(Standing? best, Proposal proposal, IReadOnlyList<Trial> trials, long iteration, Func<int, Measures> measuresOf)
    {
        for (int i = 0; i < trials.Count; i++)
        {
            if (trials[i].IsAbandoned || trials[i].Value >= best?.Value - Proposal.Tie)
                continue;
            Layout layout = proposal.Base.After(proposal.Moves[i]);
            if (Admits(layout))
                best = new Standing(layout, trials[i].Value, measuresOf(i), iteration);
        }

        return best;
    }
}
