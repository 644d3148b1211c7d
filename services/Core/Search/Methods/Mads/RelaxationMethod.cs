using FixtureMesh.Domain;
using FixtureMesh.Search.Engine;

namespace FixtureMesh.Search.Methods.Mads;

/// <summary>
/// The paper's spatial relaxation: MADS over each hole's force fraction x, with 0 ≤ x ≤ 1 and Σx ≤ N. A penalty
/// μ Σ x (1 − x), raised in stages, drives the fractions to 0 or 1. After each stage the N largest are fastened and
/// scored.
/// </summary>
internal static class RelaxationMethod
{
    private const int PointsPerHole = 30;

    /// <summary>The method starts again from its best layout until it has failed to improve this many times in a row.</summary>
    private const int Patience = 3;

    /// <summary>μ at each stage, in units of the best merit per fastener.</summary>
    private static readonly double[] Penalties = [0.25, 0.5, 1, 2, 4, 8];

    public static async Task RunAsync(SearchSession session)
    {
        await session.StartAsync(StartLayouts.GivenOrSpread(session));
        for (int failures = 0; failures < Patience;)
        {
            BestLayout before = session.Best;
            await RelaxAsync(session, before);
            failures = session.Best.Iteration == before.Iteration ? failures + 1 : 0;
        }
    }

    /// <summary>The paper's growth of a force whose rise has helped, as a fraction of the full force.</summary>
    internal static double Grow(double fraction, GrowthLaw law) =>
        law == GrowthLaw.Quadratic ? fraction + fraction * fraction : 1.3 * fraction;

    private static async Task RelaxAsync(SearchSession session, BestLayout start)
    {
        SearchRequest request = session.Request;
        double[] fractions = [.. request.Rules.Optional.Select(start.Layout.ForceFractionOf)];
        double merit = start.Merit;
        foreach (double stage in Penalties)
        {
            var problem = new ForceFractions(session, stage * start.Merit / request.FreeFasteners);
            var mads = new Mads(problem, session.Random, largestFrame: 1, leastFrame: 1.0 / 16)
            {
                SearchStep = (incumbent, previous) => Growth(incumbent, previous, request.Growth).ToAsyncEnumerable(),
                MostPoints = (long)PointsPerHole * fractions.Length,
            };
            MadsPoint found = await mads.MinimizeAsync(new MadsPoint(fractions, merit + problem.Penalty(fractions)));
            (fractions, merit) = (found.X, found.Value - problem.Penalty(found.X));

            IEnumerable<int> largestFirst = Enumerable.Range(0, fractions.Length)
                .OrderByDescending(i => fractions[i])
                .Select(i => request.Rules.Optional[i]);
            Layout rounded = StartLayouts.Preferring(request, largestFirst);
            await session.DecideAsync(new MoveProposal(
                "round", "Fasten the holes with the largest forces, and solve again.", rounded, [Move.None]));
        }
    }

    private static IEnumerable<double[]> Growth(MadsPoint incumbent, MadsPoint? previous, GrowthLaw law)
    {
        if (previous is null)
            return [];
        double Grown(double fraction, int hole) => fraction > previous.X[hole] ? Grow(fraction, law) : fraction;
        return [[.. incumbent.X.Select(Grown)]];
    }

    private sealed class ForceFractions(SearchSession session, double weight) : LayoutProblem(session)
    {
        /// <summary>The nearest feasible point: all fractions are lowered alike until their sum fits.</summary>
        public override double[]? Repair(double[] point)
        {
            double low = 0, high = point.Max();
            double[] Lowered(double by) => Array.ConvertAll(point, fraction => Math.Clamp(fraction - by, 0, 1));
            if (Lowered(0).Sum() <= Request.FreeFasteners)
                return Lowered(0);
            for (int i = 0; i < 24; i++)
                (low, high) = Lowered((low + high) / 2).Sum() > Request.FreeFasteners ? ((low + high) / 2, high) : (low, (low + high) / 2);
            return Lowered(high);
        }

        public override Layout ToLayout(double[] point) => RelaxedLayout.Of(
            [.. Request.Rules.Optional.Where((_, i) => point[i] > 0), .. Request.Rules.Required.Holes],
            [.. point.Where(fraction => fraction > 0), .. Request.Rules.Required.Holes.Select(_ => 1.0)]);

        public override double Penalty(double[] point) => weight * point.Sum(fraction => fraction * (1 - fraction));
    }
}
