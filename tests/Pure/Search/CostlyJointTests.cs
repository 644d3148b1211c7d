using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Contact;
using FixtureMesh.Search.Engine;
using MathNet.Numerics.LinearAlgebra;

namespace FixtureMesh.Tests.Pure.Search;

/// <summary>The default search on thousands of points and several samples, where it takes other steps.</summary>
public class CostlyJointTests
{
    private const int Nodes = ContactGuess.LeastPoints, Holes = Nodes / 5, Samples = 3, Fasteners = 90;

    private static readonly TestJoint Beam = LongBeam();

    [Fact]
    public async Task Auto_OnAnyThreadsOrResumed_ImprovesOnAnEvenStartByTheSameDecisions()
    {
        LocalSearch alone = new(Beam), shared = new(Beam, threads: 2);
        SearchRequest request = alone.Request(Fasteners) with { MaxSolves = 120_000 };

        BestLayout best = (await alone.RunAsync("auto", request)).Progress.Best!;
        await shared.RunAsync("auto", request);
        var resumed = new LocalSearch(Beam, threads: 3, recorded: alone.Iterations[..2]);
        await resumed.RunAsync("auto", request);

        Iteration start = alone.Iterations[0];
        IReadOnlyList<int> even = start.Taken!.Holes;
        Assert.InRange(even[0], 0, 2);
        Assert.InRange(even[^1], Holes - 3, Holes - 1);
        Assert.All(even.Zip(even.Skip(1)), pair => Assert.InRange(pair.Second - pair.First, 4, 8));
        Assert.True(alone.Iterations.Count > 2 && best.Merit < 0.95 * start.TakenTrial.Merit);
        Assert.Equal(await CheckedMaxGapAsync(best.Layout), best.Merit, 1e-8);
        Assert.Equal(alone.Decisions, shared.Decisions);
        Assert.Equal(alone.Decisions, resumed.Decisions);
    }

    [Fact]
    public async Task Auto_WithShopRules_KeepsThemFromItsStartOn()
    {
        var search = new LocalSearch(Beam, threads: 2);
        SearchRequest request = search.Request(Fasteners) with { MaxSolves = 30_000 };
        var rules = Criteria.Rules(request.Joint, new HoleSet([3, 300]), new HoleSet(Enumerable.Range(50, 40)), 600);

        await search.RunAsync("auto", request with { Rules = rules });

        Layout[] taken = [.. search.Iterations.Select(iteration => iteration.Taken).OfType<Layout>()];
        Assert.True(taken.Length > 1);
        Assert.All(taken, layout => Assert.True(layout.Count == Fasteners && rules.Allows(layout)));
    }

    /// <summary>The largest gap, once the forces are seen to meet the optimality conditions.</summary>
    private static async Task<double> CheckedMaxGapAsync(Layout layout)
    {
        ContactField[] fields = await Beam.ToScorer().SolveAsync(layout, [.. Enumerable.Range(0, Samples)], default);
        double widest = 0;
        foreach ((ContactField field, double[] initial) in fields.Zip(Beam.Gaps))
        {
            Vector<double> net = Vector<double>.Build.DenseOfArray(field.ContactForces);
            foreach (int hole in layout.Holes)
                net[Beam.Shape.HoleNodes[hole]] -= 1000;
            Vector<double> gaps = Vector<double>.Build.DenseOfArray(initial) + 2 * (Beam.Compliances[0] * net);
            Assert.All(gaps.Zip(field.ContactForces, Math.Min), least => Assert.Equal(0, least, 1e-7));
            widest = Math.Max(widest, gaps.Maximum());
        }

        return widest;
    }

    /// <summary>Two like beams on elastic beds, with a gap that swells and shrinks along them.</summary>
    private static TestJoint LongBeam()
    {
        static double Deflection(double x) => 5e-4 * Math.Exp(-Math.Min(x, 99)) * (Math.Cos(x) + Math.Sin(x));
        static double Gap(int sample, int node) =>
            0.5 + 0.2 * Math.Sin(0.004 * node) + 0.1 * Math.Sin(0.07 * node + 2 * sample);
        int[] nodes = [.. Enumerable.Range(0, Nodes)], holeNodes = [.. nodes.Where(node => node % 5 == 2)];
        double[] byDistance = Array.ConvertAll(nodes, apart => Deflection(0.08 * apart));
        Matrix<double> beam = Matrix<double>.Build.Dense(Nodes, Nodes, (i, j) => byDistance[Math.Abs(i - j)]);
        double[] forces = [.. holeNodes.Select(_ => 1000.0)], x = Array.ConvertAll(nodes, node => 25.0 * node);
        double[][] gaps =
            [.. Enumerable.Range(0, Samples).Select(sample => Array.ConvertAll(nodes, node => Gap(sample, node)))];
        return new TestJoint(new FlatShape(x, new double[Nodes], holeNodes, forces, 2, Samples), [beam, beam], gaps);
    }
}
