using FixtureMesh.Mechanics.Scoring;

namespace FixtureMesh.Search.Engine;

/// <summary>
/// Which layouts answer a request, and which of two is better. The search and its verifier share these rules, so a
/// change to them needs a new format version.
/// </summary>
public class Ranking(SearchRequest request)
{
    /// <summary>
    /// To tighten a fastener again, a step must gain this fraction of the value, and more than rounding.
    /// </summary>
    private const double LeastRelativeGain = 5e-5, LeastGain = 10 * Proposal.Tie;

    private readonly Target _target = new(request);

    /// <summary>Whether a layout could be the run's result.</summary>
    public bool Admits(Layout layout) =>
        !layout.IsRelaxed && (request.SeeksFewest || layout.Count == request.Fasteners) && request.Rules.Allows(layout)
        && layout.Steps.Count <= (request.MostSteps ?? layout.Count);

    /// <summary>A value, with the price of the steps that tighten fasteners again.</summary>
    public static double Priced(double value, int repeats) => value + repeats * (LeastRelativeGain * value + LeastGain);

    /// <summary>Counts an iteration's candidates into the best layout and the curve.</summary>
    /// <param name="measuresOf">A candidate's measures, from its index and its number of fasteners.</param>
    public Progress Advance(
        Progress progress, Proposal proposal, IReadOnlyList<Trial> trials, Func<int, int, Measures> measuresOf)
    {
        progress = progress with { Iterations = progress.Iterations + 1 };
        for (int i = 0; i < trials.Count && proposal.Waived == ShopRule.None; i++)
        {
            Trial trial = trials[i];
            if (trial.IsAbandoned || !IsNews(EntryOf(proposal.Base, trial), progress))
                continue;
            Layout layout = proposal.Base.After(trial.Move);
            if (Admits(layout))
                progress = With(new(layout, trial.Value, measuresOf(i, layout.Count), progress.Iterations), progress);
        }

        return progress;
    }

    protected virtual bool IsNews(Entry entry, Progress progress)
    {
        // At its count, the best sequence is the curve's point, even if one with more steps is a trifle lower.
        if (progress.Best is { Layout.IsOrdered: true } best && best.Layout.Count == entry.Fasteners)
            return Beats(entry, best);
        return IsLowestYet(entry.Value, entry.Fasteners, progress) || Beats(entry, progress.Best!);
    }

    protected bool IsLowestYet(double value, int fasteners, Progress progress)
    {
        double? lowest = request.SeeksFewest
            ? progress.Curve.FirstOrDefault(point => point.Fasteners == fasteners)?.Value
            : progress.Best?.Value;
        return lowest is null || value < lowest - Proposal.Tie;
    }

    /// <summary>To meet the target comes first, then to do so with fewer fasteners, and then the lower value.</summary>
    protected virtual bool Beats(Entry entry, BestLayout best)
    {
        (double value, int fasteners, int repeats) = entry;
        bool meets = _target.IsMetBy(value);
        if (meets != _target.IsMetBy(best.Value))
            return meets;
        if (meets && fasteners != best.Layout.Count)
            return fasteners < best.Layout.Count;
        return Priced(value, repeats) < Priced(best.Value, best.Layout.Repeats) - Proposal.Tie;
    }

    private static Entry EntryOf(Layout from, Trial trial) => from.IsOrdered && from.After(trial.Move) is Layout after
        ? new Entry(trial.Value, after.Count, after.Repeats)
        : new Entry(trial.Value, from.Count - trial.Move.Remove.Length + trial.Move.Add.Length, 0);

    /// <summary>Enters a layout that is the best so far for its number of fasteners.</summary>
    private Progress With(BestLayout found, Progress progress)
    {
        if (progress.Best is null || Beats(new(found.Value, found.Layout.Count, found.Layout.Repeats), progress.Best))
            progress = progress with { Best = found };
        if (!request.SeeksFewest)
            return progress;
        var point = new CurvePoint(found.Layout.Count, found.Value, found.Measures, found.Iteration);
        IEnumerable<CurvePoint> others = progress.Curve.Where(other => other.Fasteners != point.Fasteners);
        return progress with { Curve = [.. others.Append(point).OrderBy(other => other.Fasteners)] };
    }

    /// <summary>All that counts of a candidate.</summary>
    protected readonly record struct Entry(double Value, int Fasteners, int Repeats);
}
