using System.Text.Json;

namespace FixtureMesh.Tests.InProcess.History;

/// <summary>The files in Version1 were written by release 1. Never regenerate them: every later release must open them whole.</summary>
public class VersionOneTests
{
    private static readonly string Folder = Repository.At("tests/Contract/Version1");

    [Theory]
    [InlineData("")]
    [InlineData("searches")]
    public async Task DataFolder_OfVersionOne_ListsVerifiesAndTakesNewRuns(string name)
    {
        using Tool tool = CopyOf(name);

        JsonElement[] recorded = await ReleasedData.RequireListedAndValidAsync(tool);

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

    [Fact]
    public async Task Proof_ThatVersionOneLeftUnfinished_IsMadeAnewInASecondLeg()
    {
        using Tool tool = CopyOf("searches");
        JsonElement proved = (await tool.JsonAsync("runs", "--query", "proved")).Items("runs").Single();
        double lastRange = proved.Number("iterations") + 1;
        Sql.Execute(
            tool.Files["data/history.db"],
            $"DELETE FROM events WHERE stream = 'run-proved' AND position >= {lastRange}");
        string modelId = proved.GetProperty("spec").Text("modelId")!;

        JsonElement resumed = await tool.JsonAsync(
            "optimize", modelId, "--fasteners", 3, "--method", "exact", "--run-id", "proved");

        Assert.Equal(proved.Texts(), resumed.Texts());
        Assert.Equal((1, true), (resumed.Number("leg"), resumed.Flag("provenOptimal")));
        Assert.True((await tool.JsonAsync("verify", "proved", "--full")).Flag("valid"));
    }

    /// <summary>
    /// Three fasteners miss its tolerance by 1e-12 mm, and release 1.0 called four the proved minimum.
    /// </summary>
    [Fact]
    public async Task Minimum_ThatVersionOneProvedByRounding_IsWithdrawn()
    {
        await using TestMesh mesh = await TestMesh.StartAsync();
        await using FileStream archive = File.OpenRead(Path.Combine(Folder, "edge.archive"));

        V1.Verdict verdict = await mesh.Client.VerifyExportAsync(archive, new V1.VerifyOptions { Full = true });

        Assert.Equal(("", 4), (verdict.Problem, verdict.Layout.Count));
        Assert.Contains(verdict.Warnings, warning => warning.Contains("proof is withdrawn"));
    }

    private static Tool CopyOf(string name) => ReleasedData.CopyOf(Path.Combine(Folder, name));
}
