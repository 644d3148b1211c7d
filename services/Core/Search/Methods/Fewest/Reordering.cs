using FixtureMesh.Domain;
using FixtureMesh.Search.Engine;
using FixtureMesh.Search.Methods.Sequences;
using FixtureMesh.Search.Planning;

namespace FixtureMesh.Search.Methods.Fewest;

/// <summary>With elastic fasteners, another order or one more step may do what a fastener would.</summary>
internal sealed class Reordering(SearchSession session)
{
    private Layout Best => session.Best.Layout;

    private IEnumerable<int> Movable => session.Request.Rules.Movable(Best);

    /// <summary>From a best sequence that misses the target.</summary>
    public async Task MendAsync()
    {
        SearchSession sameCount = session.SubSearch(Best.Count, Strategy.Reordering);
        await sameCount.StartAsync(Best);
        await new SequenceMethod(sameCount).ImproveAsync();
    }

    /// <summary>
    /// From one that meets it: frees a fastener and improves the rest, while that meets the target again.
    /// </summary>
    public async Task LowerAsync()
    {
        const string Reason = "Free the fastener that is missed least.";
        for (int count = int.MaxValue; Best.Count < count && Movable.Any();)
        {
            count = Best.Count;
            SearchSession oneFewer = session.SubSearch(count - 1, Strategy.Reordering);
            await oneFewer.DecideAsync(new MoveProposal("drop", Reason, Best, [.. Movable.Select(Move.Free)]));
            await new SequenceMethod(oneFewer).ImproveAsync();
        }
    }
}
