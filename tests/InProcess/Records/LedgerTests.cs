using System.Text.Json;
using FixtureMesh.History.Ledgers;
using FixtureMesh.History.Stores;
using FixtureMesh.Tests.InProcess.History;
using FixtureMesh.V1;

namespace FixtureMesh.Tests.InProcess.Records;

/// <summary>How a ledger begins, and what its signatures show.</summary>
public sealed class LedgerTests
{
    [Theory]
    [InlineData("Version1")]
    [InlineData("Version2")]
    public async Task Store_OfARelease_IsTakenInWhole_AndGuardedFromThenOn(string version)
    {
        using Tool tool = ReleasedData.CopyOf(Repository.At($"tests/Contract/{version}"));
        string[] ended = [.. (await tool.JsonAsync("runs")).Items("runs")
            .Where(run => run.Text("endTime") is not null).Select(run => run.Text("runId")!).Reverse()];
        DateTime before = DateTime.UtcNow;

        JsonElement found = await tool.JsonAsync("verify", "--all");

        Assert.Equal(ended.Length, found.Number("intactRuns"));
        Assert.Equal(ended.Length + found.Number("unfinishedRuns"), found.Number("earlierRuns"));
        Assert.InRange(found.GetProperty("keptSince").GetDateTime(), before, DateTime.UtcNow);
        Assert.Equal(ended, (await tool.JsonAsync("feed")).Items("runs").Select(run => run.Text("runId")));
        Assert.Contains("before then does not show", (await tool.RunAsync("verify", "--all", "--hashes-only")).Out);
        Sql.Execute(tool.History, $"DELETE FROM events WHERE stream = 'run-{ended[0]}'");
        Assert.Contains($"run {ended[0]} is lost", (await tool.RunAsync("verify", "--all", "--hashes-only")).Out);
    }

    [Fact]
    public async Task Keys_AreDemandedFromTheFirstSignedEntryOn()
    {
        using var plant = new Plant();
        (KeyPair own, KeyPair other) = (KeyPair.Make(plant.Tool.Files, "own"), KeyPair.Make(plant.Tool.Files, "other"));
        await plant.PassAsync("early");
        Assert.Contains("ledger is not signed", Assert.Single(await plant.FaultsAsync("--public-key", own.Public)));

        await RunSignedAsync(plant, own, "signed");
        Assert.Empty(await plant.FaultsAsync("--public-key", own.Public));
        Assert.Equal(2, (await plant.FaultsAsync("--public-key", other.Public)).Length);

        await plant.PassAsync("planted");
        Assert.Contains("is not signed, though", Assert.Single(await plant.FaultsAsync("--public-key", own.Public)));
    }

    [Fact]
    public async Task Ledger_RewrittenWithoutARun_FailsAgainstTheKeyEvenAfterItIsSignedAgain()
    {
        using var plant = new Plant();
        KeyPair own = KeyPair.Make(plant.Tool.Files, "own");
        await RunSignedAsync(plant, own, "kept");
        await RunSignedAsync(plant, own, "gone");
        await using (IEventStore store = EventStores.Open("sqlite:" + plant.Tool.History))
        {
            using var forged = new Ledger(store, TimeProvider.System);
            List<SealedEntry> entries = await forged.ReadAsync(1, default).ToListAsync();
            plant.Edit("DELETE FROM events WHERE stream LIKE 'ledger-%' OR stream = 'run-gone' "
                + "OR stream IN ('ledger', 'runs') AND position > 0");
            foreach (SealedEntry entry in entries.Where(entry => entry.Entry.RunId == "kept"))
                await forged.AppendAsync(() => Task.FromResult<LedgerEntry?>(entry.Entry), default);
        }

        Directory.Delete(Path.Combine(plant.Tool.Data, "models/witness"), recursive: true);
        await RunSignedAsync(plant, own, "later");

        Assert.Empty(await plant.FaultsAsync());
        Assert.Contains(await plant.FaultsAsync("--public-key", own.Public), fault => fault.Contains("was rewritten"));
    }

    [Fact]
    public async Task Run_ThatTookADeletedIdWhileTheIndexLackedIt_FailsAgainstTheKey()
    {
        using var plant = new Plant();
        KeyPair own = KeyPair.Make(plant.Tool.Files, "own");
        await RunSignedAsync(plant, own, "a");
        await RunSignedAsync(plant, own, "b");
        plant.Edit($"DELETE FROM events WHERE stream IN ('run-a', '{Forgery.DossierOf("a")}')");
        await RunSignedAsync(plant, own, "a");

        Assert.Contains("was replaced", (await plant.Tool.RunAsync("verify", "a", "--public-key", own.Public)).Out);
    }

    [Fact]
    public async Task Tool_WithNoKey_ReadsACopyOfASignedStore_AndAddsNothingToItsLedger()
    {
        using Plant plant = new(), copy = new();
        KeyPair own = KeyPair.Make(plant.Tool.Files, "own");
        await RunSignedAsync(plant, own, "a");
        Plant.Copy(plant.Tool.Data, copy.Tool.Data);

        foreach (object[] read in new object[][] { ["feed"], ["checkpoint"], ["trends", "test"] })
            await copy.Tool.JsonAsync(read);
        Assert.Contains("needs its key", (await copy.Tool.RunAsync("restored")).Error);
        Assert.Contains(
            "needs its key", (await copy.Tool.RunAsync("retire", "a", "--out", copy.Tool.Files["out"])).Error);

        Assert.Empty(await copy.FaultsAsync("--public-key", own.Public));
        Assert.Equal(await plant.CheckpointAsync(), await copy.CheckpointAsync());
    }

    [Theory]
    [InlineData("ledger")]
    [InlineData("ledger-run-%")]
    [InlineData("ledger-joint-%")]
    public async Task Optimizer_ThatFailsWhileItEntersARun_LeavesItInTheFeedOnce(string stream)
    {
        using var plant = new Plant();
        await plant.PassAsync("a");
        plant.Edit(
            $"CREATE TRIGGER fault BEFORE INSERT ON events WHEN NEW.type = 'Ended' AND NEW.stream LIKE '{stream}' "
            + "BEGIN SELECT RAISE(FAIL, 'broken'); END");
        await plant.PassAsync("b");
        plant.Edit("DROP TRIGGER fault");
        await plant.PassAsync("c");

        JsonElement[] fed = (await plant.Tool.JsonAsync("feed")).Items("runs");

        Assert.Equal(["a", "b", "c"], fed.Select(run => run.Text("runId")).Order());
        Assert.Equal(3, Sql.Count(plant.Tool.History, "events WHERE stream LIKE 'ledger-joint-%'"));
        Assert.Empty(await plant.FaultsAsync());
    }

    private static async Task RunSignedAsync(Plant plant, KeyPair key, string runId)
    {
        await using TestMesh mesh = await TestMesh.StartAsync(plant.Tool.Data, ("SIGNING_KEY", key.Private));
        await mesh.Client.RunAsync(
            new() { ModelId = await mesh.StoreAsync(TestJoint.Random(1)), Fasteners = 1 }, runId);
    }
}
