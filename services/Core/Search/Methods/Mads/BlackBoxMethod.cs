using System.Numerics;
using FixtureMesh.Mechanics.Scoring;
using FixtureMesh.Search.Engine;

namespace FixtureMesh.Search.Methods.Mads;

/// <summary>The paper's black box: MADS whose variables are the fasteners' hole numbers.</summary>
internal static class BlackBoxMethod
{
    /// <summary>On whole numbers one descent of the frame polls few points, so it is repeated until this many in a row fail.</summary>
    private const int Patience = 100;

    public static Task RunAsync(SearchSession session) => RunAsync(session, null);

    /// <param name="searchStep">Proposes layouts from the incumbent and its value.</param>
    public static async Task RunAsync(SearchSession session, Func<Layout, double, IAsyncEnumerable<Layout>>? searchStep)
    {
        var problem = new HoleNumbers(session);
        Layout start = StartLayouts.GivenOrSpread(session);
        double value = (await session.StartAsync(start)).TakenTrial.Value;
        int spacing = Math.Max(2, 2 * session.Request.Joint.Holes / session.Request.Fasteners);
        var mads = new Mads(problem, session.Random, largestFrame: 1 << BitOperations.Log2((uint)spacing), leastFrame: 1, isInteger: true)
        {
            SearchStep = searchStep is null ? null : (incumbent, _) => searchStep(problem.ToLayout(incumbent.X), incumbent.Value).Select(ToPoint),
        };
        await mads.MinimizeAsync(new MadsPoint(ToPoint(start), value), Patience);
    }

    private static double[] ToPoint(Layout layout) => [.. layout.Holes.Select(hole => (double)hole)];

    private sealed class HoleNumbers(SearchSession session) : LayoutProblem(session)
    {
        public override double[]? Repair(double[] point)
        {
            double[] holes = [.. point.Select(hole => Math.Clamp(hole, 0, Request.Joint.Holes - 1)).Order()];
            return Request.Admits(ToLayout(holes)) ? holes : null;
        }

        public override Layout ToLayout(double[] point) => new(point.Select(hole => (int)hole).Distinct());
    }
}
