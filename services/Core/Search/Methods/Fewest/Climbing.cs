using FixtureMesh.Domain;
using FixtureMesh.Search.Engine;

namespace FixtureMesh.Search.Methods.Fewest;

/// <summary>The cheap way to a layout that meets the target.</summary>
internal static class Climbing
{
    /// <summary>Fastens the widest holes until the target is met, or none is left that the rules allow.</summary>
    /// <param name="isThrifty">Takes longer strides, and ends also when more fasteners no longer help.</param>
    public static async Task RunAsync(SearchSession session, Layout from, bool isThrifty = false)
    {
        const string Reason = "Fasten where the gap is widest, until the target is met.";
        double merit = (await session.StartAsync(from)).TakenTrial.Merit;
        var pace = new ClimbingPace(session.Request, isThrifty);
        for (Layout layout = from; !session.Target.IsMetBy(merit);)
        {
            double[] gaps = await session.WorstGapsAsync(layout);
            if (pace.StrideFrom(layout, gaps) is not int stride)
                return;
            Layout next = WithWidestHoles(session.Request, layout, gaps, stride);
            if (next.Count == layout.Count)
                return;
            var climb = new MoveProposal("climb", Reason, layout, [layout.MoveTo(next)]) { BaseMerit = merit };
            (layout, merit) = (next, (await session.DecideAsync(climb)).TakenTrial.Merit);
        }
    }

    /// <summary>Several holes are taken from as many stretches of the joint, or they would share one peak.</summary>
    private static Layout WithWidestHoles(SearchRequest request, Layout layout, double[] gaps, int stride)
    {
        ShopRules rules = request.Rules;
        int stretchLength = Math.Max(1, (rules.Optional.Count + stride - 1) / stride);
        foreach (int[] stretch in rules.OptionalAlong.Chunk(stretchLength))
        {
            if (!request.HasStepLeft(layout))
                break;
            int widest = stretch.Order()
                .OrderByDescending(hole => gaps[request.Joint.Holes[hole].Node])
                .FirstOrDefault(hole => rules.CanFasten(layout, hole), -1);
            layout = widest >= 0 ? layout.After(Move.Fasten(widest)) : layout;
        }

        return layout;
    }
}
