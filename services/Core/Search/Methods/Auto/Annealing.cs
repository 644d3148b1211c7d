using FixtureMesh.Mechanics.Scoring;
using FixtureMesh.Search.Engine;

namespace FixtureMesh.Search.Methods.Auto;

/// <summary>
/// Simulated annealing on the smooth guide, a batch at a time. Each move gets a random handicap T·ln(u), so a move that
/// is worse by Δ passes the threshold with probability exp(−Δ/T), as in Metropolis's rule. One move is taken; the
/// others that passed are tried again in the next batch, since on a long joint most do not disturb each other.
/// </summary>
internal sealed class Annealing(SearchSession session, Neighbourhoods neighbourhoods)
{
    private const int Tracks = 2;

    private const int MovesPerBatch = 24;
    private const double FarMoveShare = 0.05;

    /// <summary>The last temperature, as a share of the first.</summary>
    private const double Cooling = 0.03;

    /// <param name="layouts">About how many layouts to score.</param>
    /// <param name="heat">The first temperature, as a share of the guide.</param>
    public async Task RunAsync(Layout start, long layouts, double heat)
    {
        Trial score = (await session.DecideAsync(new Proposal("anneal", "Begin to anneal from this layout.", start, [Move.None]) { IsGuided = true })).TakenTrial;
        var walkers = Enumerable.Repeat((Layout: start, Score: score), Tracks).ToArray();
        for (int track = 0; track < Tracks; track++)
            await session.SubmitAsync(Propose(track, walkers[track], [], heat));
        for (long scored = 0; session.UnderWay > 0;)
        {
            Iteration iteration = await session.NextAsync();
            int track = iteration.Proposal.Track;
            if (iteration.Taken is Layout taken)
                walkers[track] = (taken, iteration.TakenTrial);
            scored += iteration.Trials.Count;
            if (scored < layouts)
                await session.SubmitAsync(Propose(track, walkers[track], RunnersUp(iteration), heat * Math.Pow(Cooling, (double)scored / layouts)));
        }
    }

    private static IEnumerable<Move> RunnersUp(Iteration iteration) => iteration.Proposal.Moves
        .Where((_, i) => i != iteration.Chosen && !iteration.Trials[i].IsAbandoned && iteration.Trials[i].Guide < iteration.Proposal.Threshold);

    private Proposal Propose(int track, (Layout Layout, Trial Score) walker, IEnumerable<Move> again, double heat)
    {
        Layout layout = walker.Layout;
        ShopRules rules = session.Request.Rules;
        int[] movable = [.. rules.Movable(layout)];
        List<Move> moves = [.. again.Where(move => move.Remove is [int from] && layout.Contains(from) && rules.CanFasten(layout, move.Add[0], from)).Take(MovesPerBatch / 3)];
        for (int attempt = 0; moves.Count < MovesPerBatch && attempt < 4 * MovesPerBatch; attempt++)
        {
            int from = session.Random.Pick(movable);
            int to = session.Random.Pick(session.Random.Uniform() < FarMoveShare ? rules.Optional : neighbourhoods.Near(from));
            if (rules.CanFasten(layout, to, from) && !moves.Contains(Move.Shift(from, to)))
                moves.Add(Move.Shift(from, to));
        }

        // A tight spacing can leave no move at all.
        if (moves.Count == 0)
            moves.Add(Move.None);
        return new Proposal("anneal", "Try random moves, mostly short. Random handicaps let a slightly worse one be taken.", layout, moves)
        {
            Track = track,
            IsGuided = true,
            BaseValue = walker.Score.Value,
            Threshold = walker.Score.Guide,
            Handicaps = [.. moves.Select(_ => heat * walker.Score.Guide * Math.Log(session.Random.Uniform()))],
        };
    }
}
