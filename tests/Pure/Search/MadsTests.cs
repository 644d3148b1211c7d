using CsCheck;
using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Search.Engine;
using FixtureMesh.Search.Methods.Mads;
using MathNet.Numerics.LinearAlgebra;

namespace FixtureMesh.Tests.Pure.Search;

public class MadsTests
{
    [Fact]
    public async Task Minimize_OnRosenbrocksValley_ReachesItsFloor() =>
        Close.Within(0.02, [1, 1], await MinimizeAsync(new Problem(x => 100 * Math.Pow(x[1] - x[0] * x[0], 2) + Math.Pow(1 - x[0], 2)), [-1.2, 1]));

    [Fact]
    public async Task Minimize_OnAKinkWhereCoordinateSearchStalls_ReachesTheMinimum() =>
        Close.Within(1e-4, [0, 0], await MinimizeAsync(new Problem(x => Math.Max(Math.Abs(x[0]), Math.Abs(x[1]))), [1, 1]));

    [Fact]
    public async Task Minimize_OfALinearFunctionOnADisc_EndsOnItsEdge() =>
        Assert.Equal(-2 * Math.Sqrt(3), (await MinimizeAsync(new Problem(x => x[0] + x[1], x => x[0] * x[0] + x[1] * x[1] <= 6), [0, 0])).Sum(), 0.01);

    [Fact]
    public async Task Minimize_WithASearchStep_TriesItFirstAndEvaluatesNoPointTwice()
    {
        var problem = new Problem(x => x.Sum(term => Math.Pow(term - 7, 2)));
        var mads = new Mads(problem, new SeededRandom(1), 1, 1e-3) { SearchStep = (_, _) => AsyncEnumerable.Repeat<double[]>([7, 7, 7], 1) };

        MadsPoint found = await mads.MinimizeAsync(new MadsPoint([0, 0, 0], 147), patience: 3);

        Assert.Equal((0, "7 7 7"), (found.Value, problem.Evaluated[0]));
        Assert.Distinct(problem.Evaluated);
    }

    [Fact]
    public Task Directions_OfAnySizeAndReach_SpanPositivelyWithinTheFrame() => Gen.Select(Gen.Int[1, 12], Gen.Int[1, 64], Gen.Int).ForAll(100, drawn =>
    {
        (int size, int reach, int seed) = drawn;
        long[][] directions = [.. Mads.Directions(size, reach, new SeededRandom(seed))];

        Assert.Equal(size, Matrix<double>.Build.Dense(2 * size, size, (i, j) => directions[i][j]).Rank());
        Assert.All(directions, direction => Assert.Contains(directions, other => other.SequenceEqual(direction.Select(term => -term))));
        Assert.All(directions, direction => Assert.Equal(reach, direction.Max(Math.Abs)));
    });

    [Theory]
    [InlineData(GrowthLaw.Quadratic, 0.75)]
    [InlineData(GrowthLaw.Geometric, 0.65)]
    public async Task Relaxation_UnderEachGrowthLaw_KeepsItsForcesWithinBounds(GrowthLaw law, double grownHalf)
    {
        var search = new LocalSearch(TestJoint.Random(2, holes: 12));

        await search.RunAsync("relaxation", search.Request(3) with { Growth = law });

        var tried = search.Iterations.SelectMany(iteration =>
            iteration.Trials.Select(trial => trial.Move).Select(iteration.Proposal.Base.After)).ToList();
        Assert.Equal(grownHalf, RelaxationMethod.Grow(0.5, law), 1e-12);
        Assert.Contains(search.Iterations, iteration => iteration.Proposal.Phase == "search");
        Assert.Contains(tried, layout => layout is RelaxedLayout);
        Assert.All(tried, layout => Assert.True(layout.Holes.Sum(layout.ForceFractionOf) <= 3 + 1e-12
            && layout.ForceFractions.All(share => share is > 0 and <= 1)));
    }

    private static async Task<double[]> MinimizeAsync(Problem problem, double[] start) =>
        (await new Mads(problem, new SeededRandom(1), 1, 1e-6) { MostPoints = 200_000 }.MinimizeAsync(new MadsPoint(start, problem.At(start)), patience: 3)).X;

    private sealed class Problem(Func<double[], double> function, Func<double[], bool>? isFeasible = null) : IMadsProblem
    {
        public List<string> Evaluated { get; } = [];

        public double At(double[] point) => function(point);

        public double[]? Repair(double[] point) => isFeasible?.Invoke(point) == false ? null : point;

        public Task<MadsPoint?> FirstBetterAsync(string step, MadsPoint incumbent, IReadOnlyList<double[]> points) => Task.FromResult(points.Select(point =>
        {
            Evaluated.Add(string.Join(" ", point));
            return new MadsPoint(point, function(point));
        }).FirstOrDefault(found => found.Value < incumbent.Value));
    }
}
