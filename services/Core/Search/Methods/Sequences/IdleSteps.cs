using FixtureMesh.Search.Engine;

namespace FixtureMesh.Search.Methods.Sequences;

/// <summary>Leaves out the steps of the best sequence that gain nothing. <see cref="Ranking"/> says which do.</summary>
internal static class IdleSteps
{
    /// <summary>Enough layouts for a few passes over so many repeats and their first steps.</summary>
    public static long LayoutsFor(int repeats) => 2L * repeats * Math.Min(repeats + 1, 4);

    /// <summary>One step that goes can make another idle, so it goes on until a whole round has dropped none.</summary>
    public static async Task DropAsync(SearchSession session, Func<Standing> best)
    {
        const string Reason = "Leave out a step that tightens a fastener again, if it gains nothing.";
        for (int turn = 0, kept = 0; StepMoves.Drops(best().Layout).ToArray() is var drops && kept < drops.Length;)
        {
            Standing before = best();
            await session.DecideAsync(new MoveProposal("shorten", Reason, before.Layout, [drops[turn % drops.Length]])
            {
                BaseValue = before.Value,
                Threshold = Ranking.Priced(before.Value, 1),
            });
            (turn, kept) = best() == before ? (turn + 1, kept + 1) : (turn, 0);
        }
    }
}
