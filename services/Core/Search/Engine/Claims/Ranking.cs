using FixtureMesh.Mechanics.Scoring;

namespace FixtureMesh.Search.Engine;

/// <summary>
/// Which layouts answer a request, and which of two is better. The search and its verifier share these rules, so a
/// change to them needs a new format version.
/// </summary>
public class Ranking(SearchRequest request)
{
    private readonly Target _target = new(request);

    /// <summary>Whether a layout could be the run's result.</summary>
    public bool Admits(Layout layout) =>
        !layout.IsRelaxed && (request.SeeksFewest || layout.Count == request.Fasteners) && request.Rules.Allows(layout);

    /// <summary>Counts an iteration's candidates into the best layout and the curve.</summary>
    /// <param name="measuresOf">A candidate's measures, from its index and its number of fasteners.</param>
    public Progress Advance(
        Progress progress, Proposal proposal, IReadOnlyList<Trial> trials, Func<int, int, Measures> measuresOf)
    {
        progress = progress with { Iterations = progress.Iterations + 1 };
        for (int i = 0; i < trials.Count && proposal.Waived == ShopRule.None; i++)
        {
            Trial trial = trials[i];
            int count = proposal.Base.Count - trial.Move.Remove.Length + trial.Move.Add.Length;
            if (trial.IsAbandoned || !IsNews(trial.Value, count, progress))
                continue;
            Layout layout = proposal.Base.After(trial.Move);
            if (Admits(layout))
                progress = With(new Standing(layout, trial.Value, measuresOf(i, count), progress.Iterations), progress);
        }

        return progress;
    }

    protected virtual bool IsNews(double value, int fasteners, Progress progress) =>
        IsLowestYet(value, fasteners, progress) || Beats(value, fasteners, progress.Best!);

    protected bool IsLowestYet(double value, int fasteners, Progress progress)
    {
        double? lowest = request.SeeksFewest
            ? progress.Curve.FirstOrDefault(point => point.Fasteners == fasteners)?.Value
            : progress.Best?.Value;
        return lowest is null || value < lowest - Proposal.Tie;
    }

    /// <summary>To meet the target comes first, then to do so with fewer fasteners, and then the lower value.</summary>
    protected virtual bool Beats(double value, int fasteners, Standing best)
    {
        bool meets = _target.IsMetBy(value);
        if (meets != _target.IsMetBy(best.Value))
            return meets;
        if (meets && fasteners != best.Layout.Count)
            return fasteners < best.Layout.Count;
        return value < best.Value - Proposal.Tie;
    }

    /// <summary>Enters a layout that is the best so far for its number of fasteners.</summary>
    private Progress With(Standing found, Progress progress)
    {
        if (progress.Best is null || Beats(found.Value, found.Layout.Count, progress.Best))
            progress = progress with { Best = found };
        if (!request.SeeksFewest)
            return progress;
        var point = new CurvePoint(found.Layout.Count, found.Value, found.Measures, found.Iteration);
        IEnumerable<CurvePoint> others = progress.Curve.Where(other => other.Fasteners != point.Fasteners);
        return progress with { Curve = [.. others.Append(point).OrderBy(other => other.Fasteners)] };
    }
}
