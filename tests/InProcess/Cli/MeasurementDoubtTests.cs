using System.Text.Json;

namespace FixtureMesh.Tests.InProcess.Cli;

/// <summary>A doubtful measurement must not end in a clean PASS.</summary>
public sealed class MeasurementDoubtTests : IDisposable
{
    private readonly Tool _tool = new();

    public void Dispose() => _tool.Dispose();

    [Theory]
    [InlineData("rear-strap", "front-strap", "doubler-front")]
    [InlineData("front-strap", "doubler-front", "rear-strap")]
    [InlineData("doubler-front", "rear-strap", "front-strap")]
    [InlineData("rear-strap", "doubler-front", "front-strap")]
    [InlineData("front-strap", "rear-strap", "doubler-front")]
    public async Task Tables_InAnotherOrderThanThePairs_AreRefused(string first, string second, string third)
    {
        IEnumerable<string> gaps =
            new[] { first, second, third }.Select(name => $"--gaps={Repository.At($"examples/splice/{name}.csv")}");

        ToolResult result = await _tool.RunAsync(["check", Repository.At("examples/splice"), .. gaps]);

        result.Refused(".csv", "doubler and front; front and strap; rear and strap");
    }

    [Fact]
    public async Task Table_OfMostOfEachPair_IsTaken_AndItsWarningReachesTheSheetAndTheArchive()
    {
        string joint = TestJoint.Random(1, parts: 3).WriteTo(_tool.Files);
        string half = _tool.Files.Write("half.csv", "x,y,MSN 9\n0,0,0.6\n200,0,0.6\n400,0,0.6\n600,0,0.6\n850,0,0.6");

        JsonElement run = await _tool.JsonAsync(
            "optimize", joint, "--gaps", half, "--gaps", half, "--fasteners", 1, "--run-id", "r");
        await _tool.JsonAsync("export", "r", "--out", _tool.Files["r.pdf"]);
        await _tool.JsonAsync("export", "r", "--out", _tool.Files["r.archive"]);

        (await _tool.RunAsync("export", "r", "--out", _tool.Files["r.html"])).Refused("report");
        const string Doubt = "the measurement: half.csv: nodes lie up to 125 mm outside the measured points";
        JsonElement verified = await _tool.JsonAsync("verify", _tool.Files["r.archive"]);
        Assert.StartsWith(Doubt, run.GetProperty("assessment").Texts("warnings")[0]);
        Assert.StartsWith(Doubt, verified.GetProperty("assessment").Texts("warnings")[0]);
        Pdf.RequireText(Pdf.Pages(_tool.Files["r.pdf"])[0], Doubt);
    }
}
