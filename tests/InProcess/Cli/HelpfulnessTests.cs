using SkiaSharp;

namespace FixtureMesh.Tests.InProcess.Cli;

public sealed class HelpfulnessTests : IDisposable
{
    private readonly Tool _tool = new();

    public void Dispose() => _tool.Dispose();

    [Theory]
    [InlineData("H008", "solve", "WING", "--layout", "H001,h8")]
    [InlineData("H020", "solve", "WING", "--layout", "HO2O")]
    [InlineData("H017", "optimize", "WING", "--fasteners", "2", "--forbidden", "17")]
    [InlineData("greedy", "optimize", "WING", "--fasteners", "2", "--method", "gredy")]
    [InlineData("local-variations", "compare", "WING", "--fasteners", "2", "--methods", "auto,local_variation")]
    [InlineData("msn-1042", "explain", "msn-1024")]
    [InlineData("msn-1042", "verify", "MSN1042")]
    [InlineData("H008", "explain", "msn-1042", "--hole", "H08")]
    public async Task Slip_InAName_GetsASuggestion(string meant, params string[] words)
    {
        await _tool.JsonAsync("optimize", Repository.Wing, "--fasteners", 1, "--run-id", "msn-1042");

        ToolResult result = await _tool.RunAsync([.. words.Select(word => word.Replace("WING", Repository.Wing))]);

        result.Refused($"did you mean '{meant}'?");
    }

    [Fact]
    public async Task Name_ThatIsLikeNone_GetsNoSuggestion()
    {
        ToolResult result = await _tool.RunAsync("solve", Repository.Wing, "--layout", "rivet");

        result.Refused("no hole 'rivet'; its holes");
    }

    [Fact]
    public async Task Plot_NamedPng_IsAPngWithTheMapAndItsText()
    {
        string plot = _tool.Files["gap.PNG"];

        await _tool.JsonAsync("solve", Repository.Wing, "--layout", "H011,H035,H053", "--plot", plot);

        Assert.Equal("PNG", System.Text.Encoding.ASCII.GetString(File.ReadAllBytes(plot), 1, 3));
        using var picture = SKBitmap.Decode(plot);
        Assert.Contains(picture.Pixels[..(picture.Width * 70)], pixel => pixel.Red < 50);
        Assert.InRange(picture.Pixels.Count(pixel => pixel.Blue > pixel.Red + 30), 200_000, 900_000);
        Assert.InRange(picture.Pixels.Count(pixel => pixel.Red > pixel.Blue + 30), 20_000, 90_000);
        (await _tool.RunAsync("solve", Repository.Wing, "--layout", "", "--plot", _tool.Files["gap.jpg"]))
            .Refused(".svg or .png");
    }
}
