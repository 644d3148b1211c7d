using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Uncertain;
using FixtureMesh.Search.Engine;
using FixtureMesh.Search.Methods.Fewest;

namespace FixtureMesh.Search.Methods.Conforming;

/// <summary>
/// Seeks the fewest fasteners on the measured aircraft, but aims below the tolerance. After each trial it moves its aim
/// by as much as the worst draws were over or under. It takes the error to be alike everywhere, which is cheap.
/// </summary>
/// <param name="show">Tries a layout on fresh draws.</param>
internal sealed class MarginSearch(SearchSession session, Func<Layout, Task<Tried>> show)
{
    /// <summary>The worst fifth of the draws are the tail from which the rare gaps are judged.</summary>
    private const double TailShare = 0.2;

    /// <summary>
    /// It aims at so large a share of the failures that are allowed, which a short trial can still show.
    /// </summary>
    private const double FailureShare = 0.3;

    private readonly Criterion _criterion = session.Request.Criterion;

    /// <summary>Returns the trial with the best merit.</summary>
    /// <param name="gap">That of the tried layout, as measured.</param>
    public async Task<Tried> RunAsync(Tried tried, double gap, int turns)
    {
        (Tried best, int failed, int passed) = (tried, tried.Layout.Count, int.MaxValue);
        for (int turn = 0; turn < turns && passed > failed + 1 && _criterion.Objective.MinimizesGap; turn++)
        {
            double aim = gap + _criterion.Tolerance - RareGapIn(tried);
            if (aim <= 0 || (aim >= gap && !Passes(tried)))
                break;
            SearchSession stage = session.Stage(session.Request.AsMeasured() with { Start = tried.Layout, Aim = aim });
            await FewestFasteners.SearchNearStartAsync(stage);
            if (!stage.Target.IsMetBy(stage.Best.Merit) || stage.Best.Layout.Count >= passed)
                break;
            (tried, gap) = (await show(stage.Best.Layout), stage.Best.Merit);
            best = tried.Merit < best.Merit ? tried : best;
            (failed, passed) = Passes(tried) ? (failed, tried.Layout.Count) : (tried.Layout.Count, passed);
        }

        return best;
    }

    private bool Passes(Tried tried) => session.Target.IsMetBy(tried.Merit);

    /// <summary>The gap that so few draws exceed, if the tail of the gaps is exponential.</summary>
    private double RareGapIn(Tried tried)
    {
        double[] gaps = [.. tried.Outcomes.Select(outcome => outcome.GapUnder(_criterion)).OrderDescending()];
        double foot = gaps[(int)(TailShare * gaps.Length)];
        double failures = FailureShare * (1 - session.Request.Assurance!.Confidence);
        return foot + (DrawTails.MeanOf(gaps) - foot) * Math.Log(TailShare / failures);
    }
}
