using System.Text.Json;

namespace FixtureMesh.Tests.InProcess.History;

/// <summary>
/// The files in Version2 were written by release 1.1: a ring, a partial stack with springs, scans, the drill, labels,
/// levelling and a cancelled run, all signed. Never regenerate them: every later release must open them whole.
/// </summary>
public sealed class VersionTwoTests : IDisposable
{
    private readonly Tool _tool = ReleasedData.CopyOf(Repository.At("tests/Contract/Version2"));

    private object[] Key => ["--public-key", _tool.Files["public.pem"]];

    public void Dispose() => _tool.Dispose();

    [Fact]
    public async Task DataFolder_ListsAndVerifies_AndEachRunStillGetsItsSheet()
    {
        JsonElement[] recorded = await ReleasedData.RequireListedAndValidAsync(_tool, Key);

        Assert.Equal(5, recorded.Length);
        JsonElement[] labelled = (await _tool.JsonAsync("runs", "--label", "serial=24")).Items("runs");
        Assert.Equal("drilled", labelled.Single().Text("runId"));
        foreach (JsonElement run in recorded)
        {
            await _tool.JsonAsync("export", run.Text("runId")!, "--out", _tool.Files["sheet.pdf"]);
            Pdf.RequireText(Pdf.Pages(_tool.Files["sheet.pdf"])[0], run.Text("verdict")!, run.Text("signature")!);
        }
    }

    [Theory]
    [InlineData("drilled")]
    [InlineData("ordered")]
    [InlineData("scanned")]
    public async Task Archive_Verifies(string runId)
    {
        object[] verify = ["verify", _tool.Files[runId + ".archive"], "--full", "--json", .. Key];

        JsonElement verdict = (await Tool.RunPlainAsync(verify)).Json;

        Assert.True(verdict.Flag("trusted"));
        Assert.Equal((await RunAsync(runId)).Texts(), verdict.Texts());
    }

    [Fact]
    public async Task JointFile_StillGivesTheRecordedGap_AndARunThatWasLeftUnfinishedEnds()
    {
        JsonElement recorded = await RunAsync("ordered");
        Sql.Execute(_tool.Files["data/history.db"], "DELETE FROM events WHERE stream = 'run-ordered' AND position > 6");

        string steps = string.Join(',', recorded.Texts("sequence"));
        JsonElement solved = await _tool.JsonAsync("solve", _tool.Files["joint"], "--sequence", steps);
        JsonElement resumed = await _tool.JsonAsync(
            "optimize", recorded.GetProperty("spec").Text("modelId")!, "--fasteners", 4, "--steps", 5,
            "--max-solves", 300, "--run-id", "ordered");

        Assert.Equal(recorded.Number("maxGap"), solved.Number("maxGap"), 1e-8);
        Assert.Equal(("finished", 4), (resumed.Text("state"), resumed.Texts().Length));
        Assert.True((await _tool.JsonAsync("verify", "ordered", "--full")).Flag("valid"));
    }

    private async Task<JsonElement> RunAsync(string runId) =>
        (await _tool.JsonAsync("runs")).Items("runs").Single(run => run.Text("runId") == runId);
}
