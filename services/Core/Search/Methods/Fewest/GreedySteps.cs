using FixtureMesh.Mechanics.Scoring;
using FixtureMesh.Search.Engine;

namespace FixtureMesh.Search.Methods.Fewest;

/// <summary>The cheap ways to a layout that meets the target, and to fewer fasteners from there.</summary>
internal static class GreedySteps
{
    /// <summary>A step adds one more fastener for every so many that are placed. That keeps the curve short.</summary>
    private const int FastenersPerStride = 64;

    /// <summary>
    /// A climb gives up after so many steps that do not lower the sum of the excess gaps by a hundredth. The largest
    /// gap
    /// would not do: on a long joint it stays until the last stretch is fastened.
    /// </summary>
    private const int Patience = 40;

    /// <summary>Fastens the widest holes until the target is met, or none is left that the rules allow.</summary>
    /// <param name="givesUp">Ends also when more fasteners no longer help.</param>
    public static async Task ClimbAsync(SearchSession session, Layout from, bool givesUp = false)
    {
        const string Reason = "Fasten where the gap is widest, until the target is met.";
        double value = (await session.StartAsync(from)).TakenTrial.Value;
        (double least, int stalled) = (double.PositiveInfinity, 0);
        for (Layout layout = from; !session.Target.IsMetBy(value) && !(givesUp && stalled >= Patience);)
        {
            double[] gaps = await session.WorstGapsAsync(layout);
            double excess = ExcessOf(session.Request, gaps);
            (least, stalled) = excess < 0.99 * least ? (excess, 0) : (least, stalled + 1);
            Layout next = WithWidestHoles(session.Request, layout, gaps);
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

    private static double ExcessOf(SearchRequest request, double[] gaps) =>
        request.Joint.ZoneNodes.Sum(node => Math.Max(0, gaps[node] - request.Criterion.Tolerance));

    /// <summary>Several holes are taken from as many stretches of the joint, or they would share one peak.</summary>
    private static Layout WithWidestHoles(SearchRequest request, Layout layout, double[] gaps)
    {
        ShopRules rules = request.Rules;
        int stride = 1 + (layout.Count - rules.Required.Count) / FastenersPerStride;
        int stretchLength = Math.Max(1, (rules.Optional.Count + stride - 1) / stride);
        foreach (int[] stretch in rules.OptionalAlong.Chunk(stretchLength))
        {
            int widest = stretch.Order()
                .OrderByDescending(hole => gaps[request.Joint.Holes[hole].Node])
                .FirstOrDefault(hole => rules.CanFasten(layout, hole), -1);
            layout = widest >= 0 ? layout.After(Move.Fasten(widest)) : layout;
        }

        return layout;
    }
}
