namespace FixtureMesh.Tests.InProcess.Search;

public class AnnealingRunTests
{
    private static readonly TestJoint Long = TestJoint.Random(6, nodes: 180, holes: 60, samples: 2);

    [Theory]
    [InlineData(150)]
    [InlineData(3000)]
    public async Task Auto_WithManyFastenersUnderShopRules_KeepsThemAndVerifies(int solves)
    {
        TestMesh mesh = await SharedMesh.GetAsync();
        var spec = new V1.RunSpec { ModelId = await mesh.StoreAsync(Long), Fasteners = 14, MaxSolves = solves, MinSpacing = 200, Required = { "H30" }, Forbidden = { "H2", "H3", "H41" } };

        V1.Run run = await mesh.Client.RunAsync(spec);

        int[] holes = [.. run.Layout.Select(id => int.Parse(id[1..]) - 1).Order()];
        Assert.Equal((14, true, false), (holes.Length, holes.Contains(29), holes.Intersect([1, 2, 40]).Any()));
        Assert.All(holes.Zip(holes.Skip(1), Long.Shape.HoleDistance), distance => Assert.True(distance >= 200));
        Assert.Contains(await mesh.Client.EventsAsync(run.RunId), next => next.Iteration?.Reason.Contains("patches") == true);
        Assert.Equal("", (await mesh.Client.VerifyAsync(run.RunId)).Problem);
    }
}
