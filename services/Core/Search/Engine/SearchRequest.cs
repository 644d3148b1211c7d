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

    /// <summary>A value meets the target if it is at most this. A defect's worth of value is 1 / pairs, and its tie-break under half of that.</summary>
    public double TargetValue =>
        Criterion.Objective == Objective.MaxGap ? Criterion.Tolerance : (Math.Floor(TargetDefectProbability * Pairs + 1e-9) + 0.75) / Pairs;

    private double Pairs => (double)Joint.ZoneNodes.Count * Joint.Interfaces * Samples.Count;

    /// <summary>Whether a layout could be the run's result.</summary>
    public bool Admits(Layout layout) => !layout.IsRelaxed && (SeeksFewest || layout.Count == Fasteners) && Rules.Allows(layout);

    /// <summary>Counts an iteration's candidates into the best layout and the curve. The search and its verifier share this rule.</summary>
    /// <param name="measuresOf">A candidate's measures, from its index and its number of fasteners.</param>
    public Progress Advance(Progress progress, Proposal proposal, IReadOnlyList<Trial> trials, Func<int, int, Measures> measuresOf)
    {
        (long number, Standing? best, IReadOnlyList<CurvePoint> curve) = (progress.Iterations + 1, progress.Best, progress.Curve);
        for (int i = 0; i < trials.Count; i++)
        {
            (double value, Move move) = (trials[i].Value, proposal.Moves[i]);
            int count = proposal.Base.Count - move.Remove.Length + move.Add.Length;
            double? toBeat = SeeksFewest ? PointAt(curve, count)?.Value : best?.Value;
            if (trials[i].IsAbandoned || value >= toBeat - Proposal.Tie || proposal.Base.After(move) is var layout && !Admits(layout))
                continue;
            if (SeeksFewest)
                curve = [.. curve.Where(point => point.Fasteners < count), new(count, value, measuresOf(i, count), number), .. curve.Where(point => point.Fasteners > count)];
            if (best is null || Beats(value, count, best))
                best = new Standing(layout, value, measuresOf(i, count), number);
        }

        return progress with { Iterations = number, Best = best, Curve = curve };
    }

    private static CurvePoint? PointAt(IReadOnlyList<CurvePoint> curve, int count) => curve.FirstOrDefault(point => point.Fasteners == count);

    /// <summary>Among layouts that meet the target, fewer fasteners win. Otherwise the lower value does.</summary>
    private bool Beats(double value, int count, Standing best) =>
        count != best.Layout.Count && Math.Max(value, best.Value) <= TargetValue ? count < best.Layout.Count : value < best.Value - Proposal.Tie;
}
