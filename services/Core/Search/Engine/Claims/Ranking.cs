using FixtureMesh.Domain;

namespace FixtureMesh.Search.Engine;

/// <summary>
/// Which layouts answer a request, and which of two is better. The search and its verifier share these rules, so a
/// change to them needs a new format version.
/// </summary>
public class Ranking(SearchRequest request)
{
    /// <summary>
    /// To tighten a fastener again, a step must gain this fraction of the merit, and more than rounding.
    /// </summary>
    private const double LeastRelativeGain = 5e-5, LeastGain = 10 * Proposal.Tie;

    private readonly MeritTarget _target = new(request);

    /// <summary>Whether a layout could be the run's result.</summary>
    public bool Admits(Layout layout) =>
        layout.HasFullForces && (request.SeeksFewest || layout.Count == request.Fasteners)
        && request.Rules.Allows(layout) && layout.Steps.Count <= request.StepsFor(layout.Count);

    /// <summary>A merit, with the price of the steps that tighten fasteners again.</summary>
    public static double Priced(double merit, int repeats) =>
        merit + repeats * (LeastRelativeGain * Math.Abs(merit) + LeastGain);

    /// <summary>Counts an iteration's candidates into the best layout and the curve.</summary>
    /// <param name="measuresOf">A candidate's measures, from its index and its number of fasteners.</param>
    public Progress Advance(
        Progress progress, Proposal proposal, IReadOnlyList<Trial> trials, Func<int, int, Measures> measuresOf)
    {
        progress = progress with { Iterations = progress.Iterations + 1 };
        bool answersIt = proposal.Waived == ShopRule.None && proposal.Scenario == request.Scenario;
        for (int i = 0; i < trials.Count && answersIt; i++)
        {
            Trial trial = trials[i];
            if (trial.IsAbandoned || !IsNews(EntryOf(proposal.Base, trial), progress))
                continue;
            Layout layout = proposal.Base.After(trial.Move);
            if (Admits(layout))
                progress = With(new(layout, trial.Merit, measuresOf(i, layout.Count), progress.Iterations), progress);
        }

        return progress;
    }

    protected virtual bool IsNews(Entry entry, Progress progress)
    {
        // At its count, the best layout is the curve's point, even if one with more steps is a trifle lower.
        if (progress.Best is { } best && best.Layout.Count == entry.Fasteners)
            return Beats(entry, best);
        return IsLowestYet(entry.Merit, entry.Fasteners, progress) || Beats(entry, progress.Best!);
    }

    protected bool IsLowestYet(double merit, int fasteners, Progress progress)
    {
        double? lowest = request.SeeksFewest
            ? progress.Curve.FirstOrDefault(point => point.Fasteners == fasteners)?.Merit
            : progress.Best?.Merit;
        return lowest is null || merit < lowest - Proposal.Tie;
    }

    /// <summary>To meet the target comes first, then to do so with fewer fasteners, and then the lower merit.</summary>
    protected virtual bool Beats(Entry entry, BestLayout best)
    {
        (double merit, int fasteners, int repeats) = entry;
        bool meets = _target.IsMetBy(merit);
        if (meets != _target.IsMetBy(best.Merit))
            return meets;
        if (meets && fasteners != best.Layout.Count)
            return fasteners < best.Layout.Count;
        return Priced(merit, repeats) < Priced(best.Merit, best.Layout.Repeats) - Proposal.Tie;
    }

    private static Entry EntryOf(Layout from, Trial trial)
    {
        (int fasteners, int repeats) = from.SizeAfter(trial.Move);
        return new Entry(trial.Merit, fasteners, repeats);
    }

    /// <summary>Enters a layout that is the best so far for its number of fasteners.</summary>
    private Progress With(BestLayout found, Progress progress)
    {
        if (progress.Best is null || Beats(new(found.Merit, found.Layout.Count, found.Layout.Repeats), progress.Best))
            progress = progress with { Best = found };
        if (!request.SeeksFewest)
            return progress;
        var point = new CurvePoint(found.Layout.Count, found.Merit, found.Measures, found.Iteration);
        IEnumerable<CurvePoint> others = progress.Curve.Where(other => other.Fasteners != point.Fasteners);
        return progress with { Curve = [.. others.Append(point).OrderBy(other => other.Fasteners)] };
    }

    /// <summary>All that counts of a candidate.</summary>
    protected readonly record struct Entry(double Merit, int Fasteners, int Repeats);
}
