using System.Text.Json;
using FixtureMesh.History.Ledgers;
using FixtureMesh.History.Stores;
using FixtureMesh.Optimizer.Records;
using FixtureMesh.V1;
using Google.Protobuf;

namespace FixtureMesh.Tests.InProcess.Records;

public sealed class RestoreTests : IDisposable
{
    private readonly Plant _plant = new();

    private Tool Tool => _plant.Tool;

    public void Dispose() => _plant.Dispose();

    [Fact]
    public async Task Database_CutToNothing_IsNoEmptyPlant_UntilThatIsRecorded()
    {
        await _plant.PassAsync("a");
        File.WriteAllBytes(Tool.History, []);

        Assert.Contains("has lost records", (await Tool.RunAsync("runs")).Error);
        Assert.Contains("has lost records", (await _plant.TryAsync("a", "--fasteners", 2)).Error);
        Assert.Contains(await _plant.FaultsAsync(), fault => fault.Contains("has lost records"));

        Assert.StartsWith("3-", (await Tool.JsonAsync("restored", "--reason", "disk")).Text("lostCheckpoint"));
        await _plant.PassAsync("b");
        Assert.Equal("disk", (await Tool.JsonAsync("verify", "--all")).Items("restores").Single().Text("reason"));
    }

    [Fact]
    public async Task Backup_CopiedOverTheFolder_ShowsNoPassOfAnAircraftThatFailedSince()
    {
        await _plant.PassAsync("a");
        Plant.Copy(Tool.Data, Tool.Files["backup"]);
        await _plant.FailInspectionAsync("a");
        string cursor = (await Tool.JsonAsync("feed")).Text("cursor")!;
        Plant.Copy(Tool.Files["backup"], Tool.Data);

        Assert.Contains("has lost records", (await Tool.RunAsync("verify", "a")).Error);
        string kept = (await Tool.JsonAsync("restored")).Text("keptCheckpoint")!;
        await _plant.PassAsync("b");

        Assert.Contains("the inspection is lost", (await Tool.RunAsync("verify", "a")).Out);
        Assert.DoesNotContain("the inspection is lost", (await Tool.RunAsync("verify", "b")).Out);
        Assert.Contains("apart from what the restores", (await Tool.RunAsync("verify", "--all")).Out);
        Assert.EndsWith(kept, (await Tool.RunAsync("feed", "--after", cursor)).Error.Trim());
        JsonElement since = await Tool.JsonAsync("feed", "--after", kept);
        Assert.Equal((1, "b"), (since.Items("restores").Length, since.Items("runs").Single().Text("runId")));
        Assert.Contains("from an older backup", Assert.Single(await _plant.FaultsAsync("--checkpoint", cursor)));
    }

    [Theory]
    [InlineData("the files are a copy")]
    [InlineData("the setting says so")]
    public async Task Restore_FromTheMiddleOfARun_EndsItWithTheCause_AndExplainsItsOtherReceipt(string sign)
    {
        string receipt, restored = Tool.Files["restored"];
        await using (TestMesh mesh = await TestMesh.StartAsync(Tool.Data))
        {
            string model = await mesh.StoreAsync(TestJoint.Random(1, nodes: 240, holes: 80));
            await mesh.Client.StartAsync(new RunSpec { ModelId = model, Fasteners = 12, TimeLimitSeconds = 3000 }, "r");
            await mesh.Client.WatchAsync("r").FirstAsync(run => run.Iterations > 0);
            await mesh.Service<Witnesses>().AdvanceAsync(default);
            Directory.CreateDirectory(restored);
            _plant.Edit($"VACUUM INTO '{restored}/history.db'");
            await mesh.Client.Runs.CancelRunAsync(new() { RunId = "r" });
            await CopyModelsAsync(restored, withWitness: sign.Contains("copy"));
            receipt = (await mesh.Client.ResultAsync("r")).HeadHash;
        }

        (string, string)[] settings = [("DATA", restored), ("RESTORED", sign.Contains("copy") ? "" : "3 May")];
        for (int start = 0; start < 2; start++)
        {
            await using ServedMesh server = await ServedMesh.StartAsync(settings);
            Run run = await server.Client.ResultAsync("r");
            IList<FeedItem> items = (await server.Client.Feed.ReadFeedAsync(new())).Items;

            Assert.Equal((RunState.Failed, RunVerdict.Fail), (run.State, run.Assessment.Verdict));
            Assert.Contains("the store was restored", run.Error);
            Assert.Single(await server.Client.EventsAsync("r"), happened => happened.Claimed is not null);
            Assert.True((await server.Client.VerifyAsync("r")).Valid);
            Assert.Contains("the end which was lost", (await server.Client.VerifyAsync("r", receipt)).Problem);
            Assert.Equal(
                [FeedItem.NewsOneofCase.Restore, FeedItem.NewsOneofCase.Run], items.Select(item => item.NewsCase));
        }
    }

    [Fact]
    public async Task Copy_OfAStore_IsReadUnchanged_AndSaysThatItIsOne()
    {
        await _plant.PassAsync("a");
        using var copy = new Plant();
        Plant.Copy(Tool.Data, copy.Tool.Data);

        JsonElement found = await copy.Tool.JsonAsync("verify", "--all");

        Assert.Contains("is a copy", Assert.Single(found.Texts("warnings")));
        Assert.Equal(await _plant.CheckpointAsync(), found.Text("checkpoint"));
        Assert.Equal(found.Text("checkpoint"), (await copy.Tool.JsonAsync("feed")).Text("cursor"));
        Assert.Empty((await Tool.JsonAsync("verify", "--all")).Texts("warnings"));
    }

    /// <summary>The witness is taken as it stood with the backup of the history, or not at all.</summary>
    private async Task CopyModelsAsync(string target, bool withWitness)
    {
        foreach (string folder in new[] { "arrays", "manifests" })
            Plant.Copy(Path.Combine(Tool.Data, "models", folder), Path.Combine(target, "models", folder));
        if (!withWitness)
            return;

        await using IEventStore backup = EventStores.Open($"sqlite:{target}/history.db");
        using var ledger = new Ledger(backup, TimeProvider.System);
        Checkpoint head = (await ledger.HeadAsync(default))!.Checkpoint;
        var witness = new Witness { LedgerId = await ledger.IdAsync(default), Checkpoint = $"{head}", BornTicks = 1 };
        Directory.CreateDirectory($"{target}/models/witness");
        await File.WriteAllBytesAsync($"{target}/models/witness/a.note", witness.ToByteArray());
    }
}
