using FixtureMesh.V1;

namespace FixtureMesh.Tests.InProcess.Results;

public class BottleneckTests
{
    private static readonly TestJoint Joint = TestJoint.Random(3, nodes: 90, holes: 30, samples: 2);

    [Fact]
    public async Task Run_WithAStretchThatMayNotBeFastened_NamesItAndTheSmallerGapElsewhere()
    {
        TestMesh mesh = await SharedMesh.GetAsync();
        int[] holes = [0, 2, 4, 6, 8, 10, 19, 21, 23, 25, 27, 29];
        var spec = new RunSpec { ModelId = await mesh.StoreAsync(Joint), Fasteners = holes.Length, Method = "exact" };
        spec.Forbidden.AddRange(Enumerable.Range(0, 30).Except(holes).Select(TestJoint.HoleId));

        Run run = await mesh.Client.RunAsync(spec);

        (Oracle oracle, FixtureMesh.Domain.Layout layout) = (new(Joint), new Domain.HoleSet(holes));
        double[] gaps = [.. oracle.Solve(layout, 0).Gaps.Zip(oracle.Solve(layout, 1).Gaps, Math.Max)];
        double[] x = [.. Joint.Shape.X], fasteners = [.. holes.Select(hole => x[Joint.Shape.HoleNodes[hole]])];
        double centre = x[Array.IndexOf(gaps, gaps.Max())];
        double radius = fasteners.Select(at => Math.Abs(at - centre)).Order().ElementAt(2);
        double elsewhere = gaps.Where((_, node) => Math.Abs(x[node] - centre) > radius).Max();
        double PeakAround(double fastener) =>
            gaps.Where((_, node) => fasteners.MinBy(at => Math.Abs(at - x[node])) == fastener).Max();
        Bottleneck found = run.Findings.Bottleneck;
        Assert.InRange(centre, fasteners[5], fasteners[6]);
        Assert.Equal(radius, found.Radius, 1e-9);
        Assert.Equal(elsewhere, found.GapElsewhere, 1e-7);
        Assert.Equal(fasteners.Select(PeakAround).Order().Skip(5).Take(2).Average(), found.TypicalGap, 1e-7);
        Assert.StartsWith($"the gap is at most {elsewhere:F2} mm beyond {radius} mm", run.Assessment.Elsewhere);
        Assert.Equal("", (await mesh.Client.VerifyAsync(run.RunId)).Problem);
    }

    [Fact]
    public async Task Run_WithThreeFasteners_HasNoElsewhere()
    {
        TestMesh mesh = await SharedMesh.GetAsync();

        Run run = await mesh.Client.RunAsync(
            new RunSpec { ModelId = await mesh.StoreAsync(Joint), Fasteners = 3, Method = "greedy" });

        Assert.Equal((null, ""), (run.Findings.Bottleneck, run.Assessment.Elsewhere));
    }
}
