using FixtureMesh.Domain;
using FixtureMesh.Search.Engine;
using FixtureMesh.Search.Methods.Auto;

namespace FixtureMesh.Search.Methods.Shimming;

/// <summary>Draws the random steps of a search for shims.</summary>
internal sealed class ShimMoves(SearchSession session, CheckForces forces, Neighbourhoods neighbourhoods)
{
    private const double FarShare = 0.15, PairShare = 0.1;
    private const int SpacingMoves = 8;

    /// <summary>As shares of the check force. Most steps are short.</summary>
    private static readonly double[] ForceSteps = [0.03, 0.03, 0.03, 0.03, 0.3, 0.9];

    public MoveProposal ChangeForce(ShimWalker walker)
    {
        const string Reason = "Try another check force; take it if it is within its allowance.";
        if (forces.AreLimited && session.Random.Uniform() < 0.5 && Spread(walker) is { } spreading)
            return spreading;
        double step = session.Random.Pick(ForceSteps);
        double force = forces.Scaled(walker.Force, 1 + step * (2 * session.Random.Uniform() - 1), walker.Layout);
        return new MoveProposal("check force", Reason, walker.Layout, [Move.None]) { CheckForce = force };
    }

    /// <summary>
    /// Under a limit on the pull-up, another spacing allows another force, and pays only with it. Null if no such move
    /// was drawn.
    /// </summary>
    private MoveProposal? Spread(ShimWalker walker)
    {
        const string Reason = "Move a fastener, and check with the highest force that the new spacing allows.";
        double ForceAfter(Move move) => forces.LadderFor(walker.Layout.After(move)).First();
        double present = ForceAfter(Move.None);
        Move[] moves =
            [.. Enumerable.Range(0, 4 * SpacingMoves).Select(_ => RandomMove(walker.Layout)).OfType<Move>()];
        var best = moves.GroupBy(ForceAfter).Where(alike => alike.Key != present).MaxBy(alike => alike.Key);
        if (best is null)
            return null;
        Move[] tried = [.. best.Take(SpacingMoves)];
        return new MoveProposal("spacing", Reason, walker.Layout, tried) { CheckForce = best.Key };
    }

    public MoveProposal MoveFasteners(ShimWalker walker, int count)
    {
        const string Reason = "Try random moves; take the best if it is within its allowance.";
        List<Move> moves = [];
        for (int tries = 0; tries < 10 * count && moves.Count < count; tries++)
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
        ShopRules rules = session.Request.Rules;
        int from = session.Random.Pick([.. rules.Movable(layout)]);
        int to = session.Random.Pick(session.Random.Uniform() < FarShare ? rules.Optional : neighbourhoods.Near(from));
        return rules.CanFasten(layout, to, from) ? Move.Shift(from, to) : null;
    }
}
