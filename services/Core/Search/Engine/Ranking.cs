using FixtureMesh.Mechanics.Scoring;

namespace FixtureMesh.Search.Engine;

/// <summary>
/// Which layouts answer a request, and which of two is better. The search and its verifier share these rules.
/// </summary>
public sealed class Ranking(SearchRequest request)
{
    /// <summary>
    /// A value meets the target if it is at most this. A defect's worth of value is 1 / pairs, and its tie-break under
    /// half of that.
    /// </summary>
    public double TargetValue => request.Criterion.Objective == Objective.MaxGap
        ? request.Criterion.Tolerance
        : (Math.Floor(request.TargetDefectProbability * Pairs + 1e-9) + 0.75) / Pairs;

    private double Pairs => (double)request.Joint.ZonePoints.Length * request.Samples.Count;

    /// <summary>Whether a layout could be the run's result.</summary>
    public bool Admits(Layout layout) =>
        !layout.IsRelaxed && (request.SeeksFewest || layout.Count == request.Fasteners) && request.Rules.Allows(layout);

    /// <summary>Counts an iteration's candidates into the best layout and the curve.</summary>
    /// <param name="measuresOf">A candidate's measures, from its index and its number of fasteners.</param>
    public Progress Advance(
        Progress progress, Layout from, IReadOnlyList<Trial> trials, Func<int, int, Measures> measuresOf)
    {
        progress = progress with { Iterations = progress.Iterations + 1 };
        for (int i = 0; i < trials.Count; i++)
        {
            Trial trial = trials[i];
            int count = from.Count - trial.Move.Remove.Length + trial.Move.Add.Length;
            if (trial.IsAbandoned || trial.Value >= BestValueWith(count, progress) - Proposal.Tie)
                continue;
            Layout layout = from.After(trial.Move);
            if (Admits(layout))
                progress = With(new Standing(layout, trial.Value, measuresOf(i, count), progress.Iterations), progress);
        }

        return progress;
    }

    private double? BestValueWith(int fasteners, Progress progress) => request.SeeksFewest
        ? progress.Curve.FirstOrDefault(point => point.Fasteners == fasteners)?.Value
        : progress.Best?.Value;

    /// <summary>Enters a layout that is the best so far for its number of fasteners.</summary>
    private Progress With(Standing found, Progress progress)
    {
        if (progress.Best is null || Beats(found, progress.Best))
            progress = progress with { Best = found };
        if (!request.SeeksFewest)
            return progress;
        var point = new CurvePoint(found.Layout.Count, found.Value, found.Measures, found.Iteration);
        IEnumerable<CurvePoint> others = progress.Curve.Where(other => other.Fasteners != point.Fasteners);
        return progress with { Curve = [.. others.Append(point).OrderBy(other => other.Fasteners)] };
    }

    /// <summary>Among layouts that meet the target, fewer fasteners win. Otherwise the lower value does.</summary>
    private bool Beats(Standing found, Standing best)
    {
        bool bothMeet = Math.Max(found.Value, best.Value) <= TargetValue;
        if (bothMeet && found.Layout.Count != best.Layout.Count)
            return found.Layout.Count < best.Layout.Count;
        return found.Value < best.Value - Proposal.Tie;
    }
}
