using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Joints;
using FixtureMesh.Search.Engine;

namespace FixtureMesh.Search.Methods.Greedy;

/// <summary>Fastens the hole with the largest gap, solves, and repeats.</summary>
internal static class GreedyMethod
{
    public static async Task RunAsync(SearchSession session)
    {
        JointShape joint = session.Request.Joint;
        ShopRules rules = session.Request.Rules;
        double[] gaps = await session.WorstGapsAsync(rules.Required);
        IEnumerable<int> WidestFirst() => rules.Optional.OrderByDescending(hole => gaps[joint.Holes[hole].Node]);

        // A run that is cut short needs a whole layout too, so all N widest holes are scored first.
        await session.StartAsync(session.Request.Start ?? StartLayouts.Preferring(session.Request, WidestFirst()));
        double? merit = null;
        for (Layout layout = rules.Required; layout.Count < session.Request.Fasteners;)
        {
            if (WidestFirst().FirstOrDefault(hole => rules.CanFasten(layout, hole), -1) is not (int widest and >= 0))
                return;
            var move = Move.Fasten(widest);
            (gaps, merit) =
                await session.InspectAsync("Fasten the free hole with the largest gap.", layout, move, merit);
            layout = layout.After(move);
        }
    }
}
