namespace FixtureMesh.Tests.EndToEnd.Search;

public class LevellingRunTests
{
    [Fact]
    public async Task Auto_WithMostHolesFastened_EndsNearTheBestLayoutKnown()
    {
        using var folder = new Scratch();

        ToolResult result = await Child.RunAsync(
            Child.ToolPath,
            ["optimize", Repository.At("examples/wing-410"), "--fasteners", 45, "--json", "--data", folder["data"]]);

        // Local variations reach 0.0452 mm. Patches alone stop at 0.0477 mm.
        Assert.InRange(result.Json.Number("maxGap"), 0, 0.046);
    }
}
