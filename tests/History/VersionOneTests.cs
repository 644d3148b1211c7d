using System.Text.Json;

namespace FixtureMesh.Tests.History;

/// <summary>The files in Version1 were written by release 1. Never regenerate them: every later release must open them whole.</summary>
public class VersionOneTests
{
    private static readonly string Folder = Repository.At("tests/History/Version1");

    [Fact]
    public async Task DataFolder_OfVersionOne_ListsVerifiesAndTakesNewRuns()
    {
        using var tool = new Tool();
        foreach (string file in Directory.GetFiles(Folder, "*", SearchOption.AllDirectories))
            tool.Files.Write(Path.GetRelativePath(Folder, file), File.ReadAllBytes(file));
        JsonElement[] recorded = JsonElement.Parse(File.ReadAllText(tool.Files["runs.json"])).Items("runs");

        JsonElement[] listed = (await tool.JsonAsync("runs")).Items("runs");

        Assert.Equal(recorded.Select(run => string.Join(",", run.Texts())), listed.Select(run => string.Join(",", run.Texts())));
        foreach (JsonElement run in recorded)
            Assert.True((await tool.JsonAsync("verify", run.Text("runId")!, "--head", run.Text("headHash")!, "--full")).Flag("valid"));
        await tool.JsonAsync("optimize", TestJoint.Random(1).WriteTo(tool.Files), "--fasteners", 1);
        Assert.Equal(recorded.Length + 1, (await tool.JsonAsync("runs")).Items("runs").Length);
    }

    [Fact]
    public async Task Archive_OfVersionOne_Verifies()
    {
        JsonElement verdict = (await Tool.RunPlainAsync("verify", Path.Combine(Folder, "exact.archive"), "--full", "--json")).Json;

        Assert.Equal(["H002", "H005", "H010"], verdict.Texts());
        Assert.Contains("written by release 1.0", verdict.Texts("warnings").Single());
    }
}
