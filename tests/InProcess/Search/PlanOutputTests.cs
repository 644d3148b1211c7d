namespace FixtureMesh.Tests.InProcess.Search;

public class PlanOutputTests
{
    private static readonly TestJoint Joint = TestJoint.Random(31, nodes: 18, holes: 6, samples: 2);

    [Fact]
    public async Task HistoryAndReplay_ShowThePlan()
    {
        const string Text = "strategy 'proof' for 2 fasteners, at 18 contact points x 2 samples x 1 state per layout "
            + "(scan: up to 15 layouts)";
        using var tool = new Tool();
        await tool.JsonAsync("optimize", Joint.WriteTo(tool.Files), "--fasteners", 2, "--run-id", "r");

        var events = (await tool.JsonAsync("history", "r")).Items("events");
        var replayed = (await tool.JsonAsync("replay", "r", "--to", 2)).GetProperty("plan");

        var planned = Assert.Single(events, happened => happened.TryGetProperty("plan", out _));
        Assert.Equal((1, "proof"), (planned.Number("iteration"), replayed.Text("strategy")));
        Assert.Equal(planned.GetProperty("plan").GetRawText(), replayed.GetRawText());
        Assert.Contains($"; plan: {Text}", (await tool.RunAsync("history", "r")).Out);
        Assert.Contains("'proof' for 2 fasteners", (await tool.RunAsync("replay", "r")).Out);
        Assert.False((await tool.JsonAsync("replay", "r", "--to", 0)).TryGetProperty("plan", out _));
    }
}
