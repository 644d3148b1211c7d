using System.Text.Json;
using FixtureMesh.V1;
using Grpc.Core;

namespace FixtureMesh.Tests.InProcess.Records;

public sealed class RetireTests : IDisposable
{
    private readonly Plant _plant = new();

    private Tool Tool => _plant.Tool;

    private object[] Retire => ["retire", "--out", Tool.Files["out"]];

    public void Dispose() => _plant.Dispose();

    [Fact]
    public async Task Retire_ByLabel_LeavesAMarkAndItsVerdict_SparesATemplatesRun_AndImportUndoesIt()
    {
        foreach (string name in new[] { "basis", "old", "failed" })
            await _plant.PassAsync(name, "--label", "year=2020", "--label", $"serial={name}");
        string receipt = (await _plant.RunsAsync("--query", "old")).Single().Text("headHash")!;
        await _plant.PassAsync("new");
        await _plant.FailInspectionAsync("failed");
        await Tool.JsonAsync("template", "approve", "basis", "--name", "left");
        (await Tool.RunAsync(Retire)).Refused("say which runs");
        Assert.Equal(["old", "failed"],
            (await Tool.JsonAsync([.. Retire, "--label", "year=2020", "--dry-run"])).Texts("wouldRetire"));
        Assert.False(Directory.Exists(Tool.Files["out"]));

        JsonElement done = await Tool.JsonAsync([.. Retire, "--label", "year=2020"]);

        Assert.Contains("template left rests on it", done.Items("kept").Single().Text("cause"));
        Assert.Equal(
            Hashes.Of(File.ReadAllBytes(Tool.Files["out/old.archive"])),
            done.Items("retired")[0].GetProperty("retirement").Text("archiveHash"));
        Assert.Equal(0, Sql.Count(Tool.History, "events WHERE stream IN ('run-old', 'run-failed')"));
        Assert.Equal(["FAIL", "PASS", "PASS"],
            (await _plant.RunsAsync("--label", "year=2020")).Select(run => run.Text("verdict")));
        Assert.Equal(4, (await Tool.JsonAsync("trends", "test")).Items("rows").Count(row => row.Number("margin") > 0));
        Assert.Equal(2, (await Tool.JsonAsync("verify", "--all")).Number("retiredRuns"));
        Assert.Contains("into the archive old.archive", (await Tool.RunAsync("verify", "old")).Error);
        (await _plant.TryAsync("old", "--fasteners", 2)).Refused("was retired");

        await Tool.JsonAsync("import", Tool.Files["out/old.archive"]);
        Assert.True((await Tool.JsonAsync("verify", "old", "--head", receipt)).Flag("valid"));
        Assert.Equal(4, (await Tool.JsonAsync("feed")).Items("runs").Length);

        await Tool.JsonAsync("template", "withdraw", "left");
        Assert.Equal(2, (await Tool.JsonAsync([.. Retire, "basis", "old"])).Items("retired").Length);
        Assert.Equal(0, Sql.Count(Tool.History, "events WHERE stream LIKE 'imported-%'"));
        Assert.Empty(await _plant.FaultsAsync());
    }

    [Fact]
    public async Task Retire_WithAnArchiveThatIsDamagedStaleOrAnothers_DeletesNothing()
    {
        await _plant.PassAsync("a");
        await _plant.PassAsync("b");
        foreach (string run in new[] { "a", "b" })
            await Tool.JsonAsync("export", run, "--out", Tool.Files[run]);
        await _plant.FailInspectionAsync("a");
        await Tool.JsonAsync("export", "a", "--out", Tool.Files["whole"]);
        byte[] flipped = File.ReadAllBytes(Tool.Files["whole"]);
        flipped[flipped.Length / 2] ^= 1;
        await using TestMesh mesh = await TestMesh.StartAsync(Tool.Data);

        foreach (byte[] archive in new[] { flipped, File.ReadAllBytes(Tool.Files["a"]),
            File.ReadAllBytes(Tool.Files["b"]), [] })
            await Assert.ThrowsAsync<RpcException>(() =>
                mesh.Client.RetireAsync("a", "name", new MemoryStream(archive)));

        Assert.True((await mesh.Client.VerifyAsync("a")).Valid);
    }

    [Fact]
    public async Task Import_OfAnotherStoresRun_IsRefusedAndLeavesNoEvents()
    {
        using var other = new Plant();
        await _plant.PassAsync("a");
        foreach ((string run, string cause) in new[] { ("a", "receipts differ"), ("b", "no ended run b") })
        {
            await other.PassAsync(run);
            await other.Tool.JsonAsync("export", run, "--out", Tool.Files[run]);
            (await Tool.RunAsync("import", Tool.Files[run])).Refused(Tool.Files[run], cause);
        }

        Assert.Equal(0, Sql.Count(Tool.History, "events WHERE stream LIKE 'imported-%'"));
    }
}
