using FixtureMesh.Domain;
using FixtureMesh.Search.Engine;
using FixtureMesh.Search.Planning;

namespace FixtureMesh.Search.Methods.Shimming;

/// <summary>Where one walk of a search for shims stands.</summary>
/// <param name="Force">0 if the request fixes it.</param>
internal readonly record struct ShimWalker(Layout Layout, double Force, double Guide);

/// <summary>
/// Chooses where the walks begin. A light check force shims nearly everything, and then the holes hardly matter. A walk
/// that begins there learns nothing of them, so half of the walks begin at the highest force.
/// </summary>
internal sealed class ShimStarts(SearchSession session, CheckForces forces)
{
    private const int LayoutsAtOnce = 100;

    private readonly SearchRequest _request = session.Request;

    /// <summary>Scores the start layout under each check force, from the highest down.</summary>
    public async Task<ShimWalker[]> LadderAsync()
    {
        Layout layout = _request.Start ?? StartLayouts.Centred(_request);
        List<ShimWalker> tried = [];
        foreach (double force in _request.Criterion.Shimming!.IsLeftToSearch ? forces.LadderFor(layout) : [0])
            tried.Add(await BeginAsync(layout, force));
        return [.. tried];
    }

    /// <summary>
    /// Returns a start for each walk, after trying other layouts. A small joint has all tried, at every force.
    /// </summary>
    public async Task<ShimWalker[]> ChooseAsync(ShimWalker[] ladder, long layouts)
    {
        ShimWalker highest = ladder[0], middle = ladder[ladder.Length / 2];
        int wanted = _request.FreeFasteners <= ShimPlan.MostDrawnFasteners ? (int)(layouts / 24) : 0;
        Move[] moves = Draw(highest.Layout, wanted);
        bool areAll = moves.Length < wanted;
        ShimWalker[] rungs = areAll ? ladder : [highest, middle, ladder.MinBy(rung => rung.Guide)];
        Dictionary<ShimWalker, ShimWalker> improved = [];
        foreach (ShimWalker rung in rungs.Distinct())
            improved[rung] = await BestOfAsync(rung, moves);
        return [improved[highest], improved.Values.MinBy(start => start.Guide), improved[middle], improved[highest]];
    }

    private Move[] Draw(Layout from, int count)
    {
        Layout Any() => StartLayouts.Preferring(_request, session.Random.Shuffled(_request.Rules.Optional));
        IEnumerable<Layout> drawn = Enumerable.Range(0, 4 * count).Select(_ => Any());
        return [.. drawn.DistinctBy(layout => string.Join(',', layout.Holes)).Take(count).Select(from.MoveTo)];
    }

    /// <summary>It goes by the merit, since the guide may prefer a layout that is just over a limit.</summary>
    private async Task<ShimWalker> BestOfAsync(ShimWalker rung, Move[] moves)
    {
        const string Reason = "Try layouts that are drawn at random; take the best if it gains.";
        (Layout best, double merit) = (rung.Layout, double.PositiveInfinity);
        foreach (Move[] some in moves.Prepend(Move.None).Chunk(LayoutsAtOnce))
        {
            Iteration decided = await session.DecideAsync(
                new MoveProposal("survey", Reason, rung.Layout, some) { CheckForce = rung.Force, Threshold = merit });
            if (decided.Taken is Layout taken)
                (best, merit) = (taken, decided.TakenTrial.Merit);
        }

        return await BeginAsync(best, rung.Force);
    }

    private async Task<ShimWalker> BeginAsync(Layout layout, double force)
    {
        var proposal = new MoveProposal("start", "Score a layout to start from.", layout, [Move.None])
        {
            CheckForce = force,
            IsGuided = true,
        };
        return new ShimWalker(layout, force, (await session.DecideAsync(proposal)).TakenTrial.Guide);
    }
}
