using FixtureMesh.Domain;
using FixtureMesh.Search.Engine;
using FixtureMesh.Search.Methods.Auto;
using FixtureMesh.Search.Planning;

namespace FixtureMesh.Search.Methods.Shimming;

/// <summary>
/// Finds the holes and the check force that need the fewest shimmed points. A higher check force needs fewer shims and
/// strains the parts more, so the best lies where a limit is just kept. Several walks anneal a rounded count of the
/// shims, with a price on each broken limit, and change the force between their moves. The best layout is then polished
/// on the true count.
/// </summary>
internal sealed class ShimSearch(SearchSession session)
{
    private const int MovesPerForceChange = 3;

    /// <summary>In shimmed points for each aircraft. Each further walk starts twice as hot.</summary>
    private const double FirstHeat = 1.6, LastHeat = 0.25;

    /// <summary>
    /// Where each fastener stands for more of the guide than so many points, the heat grows with that.
    /// </summary>
    private const double PointsOfAFastener = 12;

    private const double FarShare = 0.15, PairShare = 0.1;

    /// <summary>As shares of the check force. Most steps are short.</summary>
    private static readonly double[] ForceSteps = [0.03, 0.03, 0.03, 0.03, 0.3, 0.9];

    private readonly SearchRequest _request = session.Request;
    private readonly Neighbourhoods _neighbourhoods = new(session.Request);
    private readonly ShimPlan _plan = new(session.Request, session.Plan.Cost);
    private readonly CheckForces _forces = new(session.Request);
    private readonly bool _choosesForce = session.Request.Criterion.Shimming!.IsLeftToSearch;

    private int MovesPerIteration => _plan.IsHurried ? 3 : 8;

    private bool CanMove => _request.FreeFasteners > 0 && _request.FreeFasteners < _request.Rules.Optional.Count;

    public async Task RunAsync()
    {
        var starts = new ShimStarts(session, _forces);
        ShimWalker[] ladder = await starts.LadderAsync();
        var polish = new ShimPolish(session, _forces, _neighbourhoods);
        long layouts = _plan.Layouts;
        if (!CanMove)
            await polish.RunAsync(layouts);
        for (bool isFirst = true; CanMove && (isFirst || _request.HasBudget); isFirst = false)
        {
            await AnnealAsync(await starts.ChooseAsync(ladder, layouts), layouts);
            await polish.RunAsync(layouts);
        }
    }

    private async Task AnnealAsync(ShimWalker[] walkers, long layouts)
    {
        const int Walks = ShimPlan.Walks;
        long turns = Math.Max(Walks, layouts / MovesPerIteration);
        for (long turn = 0; turn < turns || session.UnderWay > 0; turn++)
        {
            int track = (int)(turn % Walks);
            Iteration? decided = turn >= Walks ? await session.NextAsync() : null;
            if (decided?.Taken is Layout taken)
                walkers[track] = new ShimWalker(taken, decided.Proposal.CheckForce, decided.TakenTrial.Guide);
            if (turn >= turns)
                continue;

            double first = _plan.IsHurried ? FirstHeat : FirstHeat * (1 << track);
            double points = first * Math.Pow(LastHeat / first, (double)turn / turns);
            double ofAFastener = walkers[track].Guide / _request.FreeFasteners;
            double heat = points * Math.Max(1.0 / _request.Joint.ZonePoints.Length, ofAFastener / PointsOfAFastener);
            bool changesForce = _choosesForce && turn / Walks % (MovesPerForceChange + 1) == MovesPerForceChange;
            MoveProposal proposal = changesForce ? ChangeForce(walkers[track]) : MoveFasteners(walkers[track]);
            await session.SubmitAsync(Allowing(heat, proposal, walkers[track]) with { Track = track });
        }
    }

    /// <summary>Metropolis's rule as a handicap: each candidate may raise the guide by a random amount.</summary>
    private MoveProposal Allowing(double heat, MoveProposal proposal, ShimWalker walker) => proposal with
    {
        IsGuided = true,
        Threshold = walker.Guide,
        Handicaps = [.. proposal.Moves.Select(_ => heat * Math.Log(session.Random.Uniform()))],
    };

    private MoveProposal ChangeForce(ShimWalker walker)
    {
        const string Reason = "Try another check force; take it if it is within its random allowance.";
        if (_forces.AreLimited && session.Random.Uniform() < 0.5 && Spread(walker) is { } spreading)
            return spreading;
        double step = session.Random.Pick(ForceSteps);
        double force = _forces.Scaled(walker.Force, 1 + step * (2 * session.Random.Uniform() - 1), walker.Layout);
        return new MoveProposal("check force", Reason, walker.Layout, [Move.None]) { CheckForce = force };
    }

    /// <summary>
    /// Under a limit on the pull-up, another spacing allows another force, and pays only with it. Null if no such move
    /// was drawn.
    /// </summary>
    private MoveProposal? Spread(ShimWalker walker)
    {
        const string Reason = "Move a fastener, and check with the highest force that the new spacing allows.";
        double ForceAfter(Move move) => _forces.LadderFor(walker.Layout.After(move)).First();
        double present = ForceAfter(Move.None);
        Move[] moves =
            [.. Enumerable.Range(0, 4 * MovesPerIteration).Select(_ => RandomMove(walker.Layout)).OfType<Move>()];
        var best = moves.GroupBy(ForceAfter).Where(alike => alike.Key != present).MaxBy(alike => alike.Key);
        if (best is null)
            return null;
        Move[] tried = [.. best.Take(MovesPerIteration)];
        return new MoveProposal("spacing", Reason, walker.Layout, tried) { CheckForce = best.Key };
    }

    private MoveProposal MoveFasteners(ShimWalker walker)
    {
        const string Reason = "Try random moves; take the best if it is within its random allowance.";
        List<Move> moves = [];
        for (int tries = 0; tries < 10 * MovesPerIteration && moves.Count < MovesPerIteration; tries++)
        {
            if (RandomMove(walker.Layout) is Move move)
                moves.Add(move);
        }

        Move[] tried = [.. moves.DefaultIfEmpty(Move.None)];
        return new MoveProposal("shim", Reason, walker.Layout, tried) { CheckForce = walker.Force };
    }

    /// <summary>Null if the rules forbid the move that was drawn.</summary>
    private Move? RandomMove(Layout layout)
    {
        if (RandomShift(layout) is not Move first)
            return null;
        if (session.Random.Uniform() >= PairShare || RandomShift(layout.After(first)) is not Move second)
            return first;
        bool areApart = second.Remove[0] != first.Add[0] && second.Add[0] != first.Remove[0];
        return areApart ? new Move([.. first.Remove, .. second.Remove], [.. first.Add, .. second.Add], []) : first;
    }

    private Move? RandomShift(Layout layout)
    {
        ShopRules rules = _request.Rules;
        int from = session.Random.Pick([.. rules.Movable(layout)]);
        int to = session.Random.Pick(session.Random.Uniform() < FarShare ? rules.Optional : _neighbourhoods.Near(from));
        return rules.CanFasten(layout, to, from) ? Move.Shift(from, to) : null;
    }
}
