using FixtureMesh.Domain;
using FixtureMesh.Search.Engine;
using FixtureMesh.Search.Methods.Fewest;
using FixtureMesh.Search.Planning;

namespace FixtureMesh.Search.Methods.Conforming;

/// <summary>
/// Finds the fewest fasteners that reach the confidence, from the fewest that meet the target as measured. A draw costs
/// many times what a move does. So it first searches the measured aircraft for a margin, then mends the layout on the
/// draws that still fail, and only where draws are cheap does it search lower counts on those.
/// </summary>
internal sealed class FewestConfident
{
    /// <summary>The mending ends after so many trials in a row that are no better.</summary>
    private const int Patience = 3;

    /// <summary>A count is given up once its best layout fails this many times as often as it may.</summary>
    private const double Hopeless = 4;

    /// <summary>
    /// The mending lowers the merit on the hard draws by at least this share, so that it never stands still.
    /// </summary>
    private const double LeastGain = 0.02;

    private readonly SearchSession _session;
    private readonly ConformancePlan _plan;
    private readonly DrawTrials _trials;
    private readonly HardDraws _hard;
    private readonly MostProbable _atCount;
    private readonly double _allowed;
    private readonly int _marginTurns;

    /// <summary>The trial of the fewest that meet the target as measured. No fewer can reach the confidence.</summary>
    private Tried _asMeasured = null!;

    /// <param name="without">A source of error to set aside.</param>
    public FewestConfident(
        SearchSession session, ConformancePlan plan, ErrorSource? without, Func<SearchSession, Task> method)
    {
        (_session, _plan, _allowed) = (session, plan, 1 - session.Request.Assurance!.Confidence);

        // Readings show where the aircraft differs from its measurement, so a margin everywhere would be wasted.
        int turns = without is null ? 3 : 2;
        _marginTurns = session.Request.Assurance.Observed.Count > 0 ? 0 : turns;
        _trials = new DrawTrials(session, plan, without);
        _hard = new HardDraws(session.Request, without, plan.HardDraws);
        _atCount = new MostProbable(session, plan, _trials, _hard, method);
    }

    /// <summary>The layout with the fewest fasteners that has shown the confidence.</summary>
    public Layout? Fewest { get; private set; }

    public async Task RunAsync(BestLayout asMeasured)
    {
        _asMeasured = await ShowAsync(asMeasured.Layout);
        if (Fewest is not null)
            return;
        var margins = new MarginSearch(_session, ShowAsync);
        await MendAsync(await margins.RunAsync(_asMeasured, asMeasured.Merit, _marginTurns));
        if (_plan.AreDrawsCheap)
            await LowerAsync(_plan.Rounds);
        else if (_marginTurns == 0 && _session.Request.Criterion.Objective.MinimizesGap)
            await PruneAsync();
    }

    /// <summary>Searches at one fastener less, again and again, while that reaches the confidence.</summary>
    /// <param name="rounds">For each count.</param>
    public async Task LowerAsync(int rounds)
    {
        int least = Math.Max(_asMeasured.Layout.Count, 1);
        for (int count = int.MaxValue; Fewest?.Count is int fewest && fewest < count && fewest > least;)
        {
            count = fewest;
            await TryCountAsync(count - 1, rounds);
        }
    }

    private async Task<Tried> ShowAsync(Layout layout)
    {
        Tried tried = await _trials.ShowAsync(layout);
        _hard.LearnFrom(tried);
        if (_trials.Meets(tried) && !(Fewest?.Count <= layout.Count))
            Fewest = layout;
        return tried;
    }

    private async Task MendAsync(Tried tried)
    {
        double best = tried.Merit;
        for (int idle = 0; Fewest is null && idle < Patience;)
        {
            SearchRequest request = _session.Request.On(_hard.Scenario) with { Start = tried.Layout };
            double merit = (await _session.Stage(request).StartAsync(tried.Layout)).TakenTrial.Merit;
            SearchSession stage = _session.Stage(request with { Aim = (1 - LeastGain) * merit });
            await stage.StartAsync(tried.Layout);
            await new Trimming(stage).MendAsync();
            if (!stage.Target.IsMetBy(stage.Best.Merit))
                await FewestFasteners.MendAsync(stage, stage.Best.Layout);
            tried = await ShowAsync(stage.Best.Layout);
            (best, idle) = tried.Merit < best ? (tried.Merit, 0) : (best, idle + 1);
        }
    }

    /// <summary>
    /// Mending closes the very worst draws, and so adds too many. This frees fasteners while the hard draws use only a
    /// share of the room that they have left, and halves that share after each failure.
    /// </summary>
    private async Task PruneAsync()
    {
        double share = 0.25;
        for (int turn = 0; turn < Patience && Fewest is Layout start; turn++)
        {
            SearchRequest request = _session.Request.On(_hard.Scenario) with { Start = start };
            double merit = (await _session.Stage(request).StartAsync(start)).TakenTrial.Merit;
            double room = Math.Max(request.Criterion.Tolerance - merit, 0);
            SearchSession stage = _session.Stage(request with { Aim = (1 + LeastGain) * merit + share * room });
            await stage.StartAsync(start);
            await Pruning.RunAsync(stage);
            if (stage.Best.Layout.Count == start.Count)
                return;
            await ShowAsync(stage.Best.Layout);
            share /= Fewest == start ? 2 : 1;
        }
    }

    private async Task TryCountAsync(int fasteners, int rounds)
    {
        bool isSearched = fasteners == _asMeasured.Layout.Count;
        Tried best = isSearched ? _asMeasured : await ShowAsync(await _atCount.SearchAsMeasuredAsync(fasteners, null));
        for (int round = 0; round < rounds && Fewest!.Count > fasteners && best.Outcomes.Length > 0; round++)
        {
            if (round >= (isSearched ? 1 : 2) && 1 - best.Probability > Hopeless * _allowed)
                return;
            Tried rival = await ShowAsync(await _atCount.SearchOnHardDrawsAsync(best.Layout));
            best = rival.Probability > best.Probability ? rival : best;
        }
    }
}
