namespace FixtureMesh.Tests.InProcess.Cli;

/// <summary>No command destroys what it reads, and a write that fails loses nothing.</summary>
public sealed class OutputTests : IDisposable
{
    private readonly Tool _tool = new();

    public OutputTests() => TestJoint.Random(1, parts: 3, samples: 2).WriteTo(_tool.Files);

    public void Dispose() => _tool.Dispose();

    [Theory]
    [InlineData("optimize @ --fasteners 1 --out @/holes.csv", "holes.csv")]
    [InlineData("optimize @ --fasteners 1 --plot @/sub/../joint.json", "joint.json")]
    [InlineData("optimize @ --fasteners 1 --out @/link.csv", "nodes.csv")]
    [InlineData("optimize @ --fasteners 1 --out @/here/part1.mtx", "part1.mtx")]
    [InlineData("solve @ --layout H1 --gaps @/gaps0.csv --gaps @/gaps0.csv --out @/gaps1.csv", "gaps1.csv")]
    [InlineData("solve @ --layout H1 --out @/old.csv --plot @/old.csv", "old.csv")]
    [InlineData("compare @ --fasteners 1 --methods greedy --plot @/gaps0.csv", "gaps0.csv")]
    [InlineData("export a --out @/data/history.db", "data/history.db")]
    [InlineData("history a --out @/data/history.db", "data/history.db")]
    [InlineData("report a --out @/here/data/history.db", "data/history.db")]
    public async Task Command_ToldToWriteOverItsInput_RefusesAndLeavesItWhole(string line, string input)
    {
        await _tool.JsonAsync("optimize", _tool.Files.Root, "--fasteners", 1, "--run-id", "a");
        File.CreateSymbolicLink(_tool.Files["link.csv"], "nodes.csv");
        Directory.CreateSymbolicLink(_tool.Files["here"], ".");
        _tool.Files.Write("old.csv", "old");
        byte[] before = File.ReadAllBytes(_tool.Files[input]);

        (await _tool.RunAsync([.. line.Replace("@", _tool.Files.Root).Split(' ')])).Refused("is left as it is");

        Assert.Equal(before, File.ReadAllBytes(_tool.Files[input]));
        Assert.Single((await _tool.JsonAsync("runs")).Items("runs"));
    }

    [Fact]
    public async Task Gaps_WhoseSecondTableWouldReplaceAnInput_ReplacesNeither()
    {
        File.Move(_tool.Files["part0.mtx"], _tool.Files["cloud-2.csv"]);
        _tool.Files.Write(
            "joint.json", File.ReadAllText(_tool.Files["joint.json"]).Replace("part0.mtx", "cloud-2.csv"));
        string first = _tool.Files.Write("cloud-1.csv", "old");

        (await Tool.RunPlainAsync("gaps", _tool.Files.Root, "--out", _tool.Files["cloud.csv"])).Refused("cloud-2.csv");

        Assert.Equal("old", File.ReadAllText(first));
        Assert.StartsWith("%%MatrixMarket", File.ReadAllText(_tool.Files["cloud-2.csv"]));
    }

    [Fact]
    public async Task Out_ThroughALink_KeepsTheEarlierFileUntilTheNewOneIsWhole()
    {
        (string earlier, string link) = (_tool.Files.Write("earlier.csv", "old"), _tool.Files["link.csv"]);
        File.CreateSymbolicLink(link, earlier);

        (await _tool.RunAsync("optimize", _tool.Files.Root, "--fasteners", 99, "--out", link)).Refused("do not fit");
        Assert.Equal("old", File.ReadAllText(earlier));
        await _tool.JsonAsync("optimize", _tool.Files.Root, "--fasteners", 2, "--out", link);

        Assert.Equal((3, earlier), (File.ReadAllLines(earlier).Length, new FileInfo(link).LinkTarget));
        Assert.Empty(Directory.GetFiles(_tool.Files.Root, "*.draft"));
    }
}
