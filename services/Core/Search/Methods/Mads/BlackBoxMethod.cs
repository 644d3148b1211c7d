using System.Numerics;
using FixtureMesh.Domain;
using FixtureMesh.Search.Engine;

namespace FixtureMesh.Search.Methods.Mads;

/// <summary>The paper's black box: MADS whose variables are the fasteners' hole numbers.</summary>
internal static class BlackBoxMethod
{
    /// <summary>On whole numbers one descent of the frame polls few points, so it is repeated until this many in a row fail.</summary>
    private const int Patience = 100;

    public static Task RunAsync(SearchSession session) => RunAsync(session, null);

    /// <param name="searchStep">Proposes layouts from the incumbent and its merit.</param>
    public static async Task RunAsync(SearchSession session, Func<Layout, double, IAsyncEnumerable<Layout>>? searchStep)
    {
        var problem = new HoleNumbers(session);
        Layout start = StartLayouts.GivenOrSpread(session);
        double merit = (await session.StartAsync(start)).TakenTrial.Merit;
        int spacing = Math.Max(2, 2 * session.Request.Rules.Optional.Count / session.Request.FreeFasteners);
        var mads = new Mads(problem, session.Random, largestFrame: 1 << BitOperations.Log2((uint)spacing), leastFrame: 1, isInteger: true)
        {
            SearchStep = searchStep is null ? null : (incumbent, _) => searchStep(problem.ToLayout(incumbent.X), incumbent.Value).Select(problem.ToPoint),
        };
        await mads.MinimizeAsync(new MadsPoint(problem.ToPoint(start), merit), Patience);
    }

    /// <summary>
    /// A variable is a movable fastener's number among the optional holes. On a ring they are counted around it, and
    /// the last is next to the first.
    /// </summary>
    private sealed class HoleNumbers(SearchSession session) : LayoutProblem(session)
    {
        private readonly int[] _holes =
            [.. session.Request.Joint.IsClosed ? session.Request.Rules.OptionalAlong : session.Request.Rules.Optional];

        public double[] ToPoint(Layout layout) =>
            [.. Request.Rules.Movable(layout).Select(hole => (double)Array.IndexOf(_holes, hole)).Order()];

        public override double[]? Repair(double[] point)
        {
            double Within(double number) => Request.Joint.IsClosed
                ? number - _holes.Length * Math.Floor(number / _holes.Length)
                : Math.Clamp(number, 0, _holes.Length - 1);
            double[] numbers = [.. point.Select(Within).Order()];
            return numbers.Length == Request.FreeFasteners && Ranking.Admits(ToLayout(numbers)) ? numbers : null;
        }

        public override Layout ToLayout(double[] point) =>
            new HoleSet(point.Select(number => _holes[(int)number]).Distinct().Concat(Request.Rules.Required.Holes));
    }
}
