using FixtureMesh.Search.Engine;

namespace FixtureMesh.Search.Methods.Sequences;

/// <summary>Leaves out the steps of the best sequence that gain nothing. <see cref="Ranking"/> says which do.</summary>
internal static class IdleSteps
{
    /// <summary>Ends a search by dropping them, and keeps enough of a solve budget back for a few passes.</summary>
    public static Task DropAfterAsync(SearchSession session, Func<Task> search) =>
        session.KeepBackAsync(session.Plan.Sequence.SolvesKeptBack, search, () => DropAsync(session));

    /// <summary>One step that goes can make another idle, so it goes on until a whole round has dropped none.</summary>
    public static async Task DropAsync(SearchSession session)
    {
        const string Reason = "Leave out a step that tightens a fastener again, if it gains nothing.";
        if (session.BestSoFar is null)
            return;
        int turn = 0, kept = 0;
        ShopRules rules = session.Request.Rules;
        while (StepMoves.Drops(session.Best.Layout, rules).ToArray() is var drops && kept < drops.Length)
        {
            BestLayout before = session.Best;
            await session.DecideAsync(new MoveProposal("shorten", Reason, before.Layout, [drops[turn % drops.Length]])
            {
                BaseMerit = before.Merit,
                Threshold = Ranking.Priced(before.Merit, 1),
            });
            (turn, kept) = session.Best == before ? (turn + 1, kept + 1) : (turn, 0);
        }
    }
}
