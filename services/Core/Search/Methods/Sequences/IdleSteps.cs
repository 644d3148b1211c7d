using FixtureMesh.Search.Engine;

namespace FixtureMesh.Search.Methods.Sequences;

/// <summary>Leaves out the steps of the best sequence that gain nothing. <see cref="Ranking"/> says which do.</summary>
internal static class IdleSteps
{
    /// <summary>Ends a search by dropping them, and keeps enough of a solve budget back for a few passes.</summary>
    public static Task DropAfterAsync(SearchSession session, Func<Task> search)
    {
        SearchRequest request = session.Request;
        long repeats = request.MostSteps - Math.Max(request.Fasteners, request.Rules.Required.Count) ?? 0;
        long half = (request.MaxSolves ?? 0) / request.Samples.Count / 2;
        long layouts = Math.Min(2 * repeats * Math.Min(repeats + 1, 6), half);
        return session.KeepBackAsync(layouts * request.Samples.Count, search, () =>
        {
            session.Focus(session.Progress.Best!.Layout.Count);
            return DropAsync(session, () => session.Progress.Best!);
        });
    }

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
