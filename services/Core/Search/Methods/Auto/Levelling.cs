using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Joints;
using FixtureMesh.Search.Engine;
using FixtureMesh.Search.Planning;

namespace FixtureMesh.Search.Methods.Auto;

/// <summary>
/// Lowers a long joint's largest gap or its defects. <see cref="Relief"/> alone stops where no small patch can help.
/// So a round anneals the stretch around the bottleneck into another layout, relieves that, and splices the two.
/// </summary>
internal sealed class Levelling
{
    private const int Sweeps = 14, Patience = 6;

    private readonly SearchSession _session;
    private readonly Windows _windows;
    private readonly Relief _relief;

    public Levelling(SearchSession session)
    {
        (_session, _windows) = (session, new Windows(session.Request, session.Random));
        _relief = new Relief(session, _windows);
    }

    private ScoredLayout Best => new(_session.Best.Layout, _session.Best.Merit);

    /// <summary>Returns whether the round has made progress. The first does, unless the gap is closed.</summary>
    /// <param name="length">How many times as long as the shortest round it is.</param>
    public async Task<bool> RunRoundAsync(bool isFirst, int length)
    {
        ScoredLayout before = Best;
        if (before.Merit < Criterion.GapSlack)
            return false;
        if (isFirst && _session.Plan.Levelling.OpensWithRelief)
        {
            await _relief.RunAsync(before, 2 * Patience);
            return true;
        }

        ScoredLayout rival = await _relief.RunAsync(await AnnealAsync(before, length * Sweeps), length * Patience);
        ScoredLayout unspliced = Best;
        await Splicing.RunAsync(_session, unspliced == before ? rival.Layout : before.Layout);
        if (HasImprovedOn(unspliced))
            await _relief.RunAsync(Best, Patience);
        return isFirst || HasImprovedOn(before);
    }

    private bool HasImprovedOn(ScoredLayout earlier) => Best.Merit < earlier.Merit * (1 - Relief.LeastGain);

    private async Task<ScoredLayout> AnnealAsync(ScoredLayout start, int sweeps)
    {
        SearchRequest request = _session.Request;
        if (request.BreaksLimit(start.Merit) || !_session.Plan.Levelling.AnnealsOneStretch)
            return await new Annealing(_session).RunAsync(start.Layout, 2 * sweeps);
        double[] gaps = await _session.WorstGapsAsync(start.Layout);
        Place widest = request.Joint.Nodes[request.JudgedNodes.MaxBy(node => gaps[node])];
        int[] Around(Layout layout) => _windows.Nearest(widest, layout, LevellingPlan.Stretch);
        return await new Annealing(_session, Around).RunAsync(start.Layout, sweeps);
    }
}
