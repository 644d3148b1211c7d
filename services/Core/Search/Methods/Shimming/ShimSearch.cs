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
    private const int MovesPerIteration = 8, MovesOfADescent = 32, MovesPerForceChange = 3;

    /// <summary>In shimmed points for each aircraft. Each further walk starts twice as hot.</summary>
    private const double FirstHeat = 1.6, LastHeat = 0.25;

    /// <summary>
    /// Where each fastener stands for more of the guide than so many points, the heat grows with that.
    /// </summary>
    private const double PointsOfAFastener = 12;

    private readonly SearchRequest _request = session.Request;
    private readonly Neighbourhoods _neighbourhoods = new(session.Request);
    private readonly ShimPlan _plan = new(session.Request, session.Plan.Cost);
    private readonly CheckForces _forces = new(session.Request);
    private readonly bool _choosesForce = session.Request.Criterion.Shimming!.IsLeftToSearch;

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
            ShimWalker[] walkers = await starts.ChooseAsync(ladder, layouts);
            await (_plan.IsHurried ? DescendAsync(walkers[0], layouts) : AnnealAsync(walkers, layouts));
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

            double first = FirstHeat * (1 << track);
            double points = first * Math.Pow(LastHeat / first, (double)turn / turns);
            double ofAFastener = walkers[track].Guide / _request.FreeFasteners;
            double heat = points * Math.Max(1.0 / _request.Joint.ZonePoints.Length, ofAFastener / PointsOfAFastener);
            MoveProposal proposal = StepOf(walkers[track], turn / Walks, MovesPerIteration);
            await session.SubmitAsync(Allowing(heat, proposal, walkers[track]) with { Track = track });
        }
    }

    /// <summary>
    /// One walk that takes only clear gains, and asks for less as it goes on. Most candidates are then given up before
    /// their strain is confirmed on all faces.
    /// </summary>
    private async Task DescendAsync(ShimWalker walker, long layouts)
    {
        const double FirstGain = 0.03, LastGain = 0.001;
        long turns = layouts / MovesOfADescent;
        for (long turn = 0; turn < turns; turn++)
        {
            double gain = FirstGain * Math.Pow(LastGain / FirstGain, (double)turn / turns);
            Iteration decided = await session.DecideAsync(
                StepOf(walker, turn, MovesOfADescent) with { IsGuided = true, Threshold = (1 - gain) * walker.Guide });
            if (decided.Taken is Layout taken)
                walker = new ShimWalker(taken, decided.Proposal.CheckForce, decided.TakenTrial.Guide);
        }
    }

    private MoveProposal StepOf(ShimWalker walker, long step, int count)
    {
        var moves = new ShimMoves(session, _forces, _neighbourhoods);
        bool changesForce = _choosesForce && step % (MovesPerForceChange + 1) == MovesPerForceChange;
        return changesForce ? moves.ChangeForce(walker) : moves.MoveFasteners(walker, count);
    }

    /// <summary>Metropolis's rule as a handicap: each candidate may raise the guide by a random amount.</summary>
    private MoveProposal Allowing(double heat, MoveProposal proposal, ShimWalker walker) => proposal with
    {
        IsGuided = true,
        Threshold = walker.Guide,
        Handicaps = [.. proposal.Moves.Select(_ => heat * Math.Log(session.Random.Uniform()))],
    };
}
