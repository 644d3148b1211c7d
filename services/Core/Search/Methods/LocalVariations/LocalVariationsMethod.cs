using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Joints;
using FixtureMesh.Search.Engine;

namespace FixtureMesh.Search.Methods.LocalVariations;

/// <summary>Moves each fastener in turn to the best free hole within reach, until none moves.</summary>
internal static class LocalVariationsMethod
{
    public static async Task RunAsync(SearchSession session)
    {
        JointShape joint = session.Request.Joint;
        Layout layout = StartLayouts.GivenOrSpread(session);
        double merit = (await session.StartAsync(layout)).TakenTrial.Merit;
        int[] fasteners = [.. session.Request.Rules.Movable(layout)];
        for (int turn = 0, settled = 0; settled < fasteners.Length; turn = (turn + 1) % fasteners.Length)
        {
            int from = fasteners[turn];
            Move[] moves =
            [
                .. session.Request.Rules.Optional
                    .Where(to => session.Request.Rules.CanFasten(layout, to, from))
                    .Where(to => joint.HoleDistance(from, to) <= session.Request.Reach)
                    .Select(to => Move.Shift(from, to)),
            ];
            settled++;
            if (moves.Length == 0)
                continue;

            const string Reason = "Try one fastener in every free hole within range; move it only to improve.";
            Iteration iteration = await session.DecideAsync(new MoveProposal("variation", Reason, layout, moves)
            {
                BaseMerit = merit,
                Threshold = merit - Proposal.Tie,
            });
            if (iteration.Chosen is int chosen)
                (layout, merit, fasteners[turn], settled) =
                    (iteration.Taken!, iteration.TakenTrial.Merit, moves[chosen].Add[0], 0);
        }
    }
}
