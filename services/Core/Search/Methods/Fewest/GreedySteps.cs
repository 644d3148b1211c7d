using FixtureMesh.Mechanics.Scoring;
using FixtureMesh.Search.Engine;

namespace FixtureMesh.Search.Methods.Fewest;

/// <summary>The cheap ways to a layout that meets the target, and to fewer fasteners from there.</summary>
internal static class GreedySteps
{
    /// <summary>Fastens the widest holes until the target is met, or none is left that the rules allow.</summary>
    /// <param name="isThrifty">Takes longer strides, and ends also when more fasteners no longer help.</param>
    public static async Task ClimbAsync(SearchSession session, Layout from, bool isThrifty = false)
    {
        const string Reason = "Fasten where the gap is widest, until the target is met.";
        double value = (await session.StartAsync(from)).TakenTrial.Value;
        var pace = new ClimbingPace(session.Request, isThrifty);
        for (Layout layout = from; !session.Target.IsMetBy(value);)
        {
            double[] gaps = await session.WorstGapsAsync(layout);
            if (pace.StrideFrom(layout, gaps) is not int stride)
                return;
            Layout next = WithWidestHoles(session.Request, layout, gaps, stride);
            if (next.Count == layout.Count)
                return;
            var step = new MoveProposal("climb", Reason, layout, [layout.MoveTo(next)]) { BaseValue = value };
            (layout, value) = (next, (await session.DecideAsync(step)).TakenTrial.Value);
        }
    }

    /// <summary>Frees one fastener after another from the best layout, while it still meets the target.</summary>
    public static async Task PruneAsync(SearchSession session)
    {
        const string Reason = "Free the fastener that is missed least, if the target is met without it.";
        Standing best;
        do
        {
            best = session.Progress.Best!;
            session.Focus(best.Layout.Count);
            Move[] moves =
                [.. session.Request.Rules.Movable(best.Layout).Take(Proposal.MostRecordedHoles).Select(Move.Free)];
            if (moves.Length == 0)
                return;
            await session.DecideAsync(new MoveProposal("prune", Reason, best.Layout, moves)
            {
                BaseValue = best.Value,
                Threshold = session.Target.Threshold,
            });
        }
        while (session.Progress.Best!.Layout.Count < best.Layout.Count);
    }

    /// <summary>Several holes are taken from as many stretches of the joint, or they would share one peak.</summary>
    private static Layout WithWidestHoles(SearchRequest request, Layout layout, double[] gaps, int stride)
    {
        ShopRules rules = request.Rules;
        int stretchLength = Math.Max(1, (rules.Optional.Count + stride - 1) / stride);
        foreach (int[] stretch in rules.OptionalAlong.Chunk(stretchLength))
        {
            if (layout.IsOrdered && layout.Steps.Count >= request.MostFasteners)
                break;
            int widest = stretch.Order()
                .OrderByDescending(hole => gaps[request.Joint.Holes[hole].Node])
                .FirstOrDefault(hole => rules.CanFasten(layout, hole), -1);
            layout = widest >= 0 ? layout.After(Move.Fasten(widest)) : layout;
        }

        return layout;
    }
}
