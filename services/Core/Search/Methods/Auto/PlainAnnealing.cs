using FixtureMesh.Domain;
using FixtureMesh.Search.Engine;

namespace FixtureMesh.Search.Methods.Auto;

/// <summary>
/// Anneals the whole joint on the objective itself. Where many points are near the largest gap, the smooth guide can
/// prefer a basin that is not the best, and every guided walk then ends in that one.
/// </summary>
internal sealed class PlainAnnealing(SearchSession session, Neighbourhoods neighbourhoods)
{
    private const int Tracks = 4, MovesPerIteration = 10;

    private const double FirstHeat = 0.08, LastHeat = 0.015, FarShare = 0.15;

    /// <param name="layouts">About how many layouts each walk scores.</param>
    public async Task RunAsync(long layouts)
    {
        var walkers = Enumerable.Repeat((session.Best.Layout, session.Best.Merit), Tracks).ToArray();
        long turns = Tracks * layouts / MovesPerIteration;
        for (long turn = 0; turn < turns || session.UnderWay > 0; turn++)
        {
            int track = (int)(turn % Tracks);
            Iteration? iteration = turn >= Tracks ? await session.NextAsync() : null;
            if (iteration?.Taken is Layout taken)
                walkers[track] = (taken, iteration.TakenTrial.Merit);
            double heat = FirstHeat * Math.Pow(LastHeat / FirstHeat, (double)turn / turns);
            if (turn < turns)
                await session.SubmitAsync(
                    Propose(walkers[track].Layout, walkers[track].Merit, heat) with { Track = track });
        }
    }

    /// <summary>Metropolis's rule as a handicap: a move may raise the merit by a random fraction.</summary>
    private MoveProposal Propose(Layout layout, double merit, double heat)
    {
        const string Reason = "Try random moves; take the best if it is within its random allowance.";
        ShopRules rules = session.Request.Rules;
        int[] movable = [.. rules.Movable(layout)];
        List<Move> moves = [];
        for (int tries = 0; tries < 10 * MovesPerIteration && moves.Count < MovesPerIteration; tries++)
        {
            int from = session.Random.Pick(movable);
            int to =
                session.Random.Pick(session.Random.Uniform() < FarShare ? rules.Optional : neighbourhoods.Near(from));
            if (rules.CanFasten(layout, to, from))
                moves.Add(Move.Shift(from, to));
        }

        Move[] tried = [.. moves.DefaultIfEmpty(Move.None)];
        double[] handicaps = Array.ConvertAll(tried, _ => merit * heat * Math.Log(session.Random.Uniform()));
        return new MoveProposal(
            "walk", Reason, layout, tried)
        { BaseMerit = merit, Threshold = merit, Handicaps = handicaps };
    }
}
