using FixtureMesh.Mechanics.Joints;
using FixtureMesh.Mechanics.Scoring;
using FixtureMesh.Search.Engine;

namespace FixtureMesh.Search.Methods.Greedy;

/// <summary>Fastens the hole with the largest gap, solves, and repeats.</summary>
internal static class GreedyMethod
{
    public static async Task RunAsync(SearchSession session)
    {
        JointShape joint = session.Request.Joint;
        double[] gaps = await session.WorstGapsAsync(Layout.Empty);
        IEnumerable<int> WidestFirst() => Enumerable.Range(0, joint.Holes).OrderByDescending(hole => gaps[joint.HoleNodes[hole]]);

        // A run that is cut short needs a whole layout too, so all N widest holes are scored first.
        await session.StartAsync(session.Request.Start ?? new Layout(WidestFirst().Take(session.Request.Fasteners)));
        double? value = null;
        for (Layout layout = Layout.Empty; layout.Count < session.Request.Fasteners;)
        {
            var move = Move.Fasten(WidestFirst().First(hole => !layout.Contains(hole)));
            (gaps, value) = await session.InspectAsync("Fasten the free hole with the largest gap.", layout, move, value);
            layout = layout.After(move);
        }
    }
}
