using FixtureMesh.Domain;
using FixtureMesh.Search.Engine;

namespace FixtureMesh.Search.Methods.Fewest;

/// <summary>The cheap way from a layout that meets the target to one with fewer fasteners.</summary>
internal static class Pruning
{
    /// <summary>Frees one fastener after another from the best layout, while it still meets the target.</summary>
    public static async Task RunAsync(SearchSession session)
    {
        const string Reason = "Free the fastener that is missed least, if the target is met without it.";
        BestLayout best;
        do
        {
            best = session.Best;
            Move[] moves =
                [.. session.Request.Rules.Movable(best.Layout).Take(Proposal.MostRecordedHoles).Select(Move.Free)];
            if (moves.Length == 0)
                return;
            await session.DecideAsync(new MoveProposal("prune", Reason, best.Layout, moves)
            {
                BaseMerit = best.Merit,
                Threshold = session.Target.Threshold,
            });
        }
        while (session.Best.Layout.Count < best.Layout.Count);
    }
}
