using FixtureMesh.Mechanics.Scoring;
using FixtureMesh.Search.Engine;
using FixtureMesh.Search.Methods.Sequences;

namespace FixtureMesh.Search.Methods.Fewest;

/// <summary>With elastic fasteners, another order or one more step may do what a fastener would.</summary>
internal sealed class Reordering(SearchSession session, SearchRequest whole)
{
    private Standing Best => session.Progress.Best!;

    /// <summary>From a best sequence that misses the target.</summary>
    public async Task MendAsync()
    {
        session.Focus(Best.Layout.Count);
        await session.StartAsync(Best.Layout);
        await new SequenceMethod(session).ImproveAsync();
    }

    /// <summary>
    /// From one that meets it: frees a fastener and improves the rest, while that meets the target again.
    /// </summary>
    public async Task LowerAsync()
    {
        const string Reason = "Free the fastener that is missed least.";
        for (int count = int.MaxValue; Best.Layout.Count < count && whole.Rules.Movable(Best.Layout).Any();)
        {
            count = Best.Layout.Count;
            session.Focus(count - 1);
            Move[] drops = [.. whole.Rules.Movable(Best.Layout).Select(Move.Free)];
            await session.DecideAsync(new MoveProposal("drop", Reason, Best.Layout, drops));
            await new SequenceMethod(session).ImproveAsync();
        }
    }
}
