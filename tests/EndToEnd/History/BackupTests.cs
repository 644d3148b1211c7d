namespace FixtureMesh.Tests.EndToEnd.History;

/// <summary>Follows docs/records.md, with its own commands, on a server that is in the middle of a run.</summary>
public sealed class BackupTests(Postgres postgres) : IClassFixture<Postgres>
{
    [Fact]
    public async Task DocumentedBackup_OfAWorkingPlant_IsRestoredRecognisably_AndKeepsWhatItHeld()
    {
        using var files = new Scratch();
        KeyPair key = KeyPair.Make(files, "key");
        string restoredUrl = postgres.Url[..postgres.Url.LastIndexOf('/')] + "/restored";
        string earlyReceipt, lostReceipt, kept, latest;
        await using (ServedMesh plant = await StartAsync(postgres.Url, files["DATA"], key))
        {
            string model = await plant.StoreAsync(TestJoint.Random(1, nodes: 240, holes: 80));
            earlyReceipt = (await plant.Client.RunAsync(new() { ModelId = model, Fasteners = 1 }, "early")).HeadHash;
            kept = (await plant.Client.Records.GetCheckpointAsync(new())).Checkpoint;
            await plant.Client.StartAsync(new() { ModelId = model, Fasteners = 12, TimeLimitSeconds = 3000 }, "long");
            await plant.Client.WatchAsync("long").FirstAsync(run => run.Iterations > 0);
            string manual = File.ReadAllText(Repository.At("docs/records.md")).Split("## Back up")[1];
            await ShellAsync("mkdir BACKUP\n" + manual.Split("```text")[1].Split("```")[0], postgres.Url, files);
            await plant.Client.Runs.CancelRunAsync(new() { RunId = "long" });
            lostReceipt = (await plant.Client.ResultAsync("long")).HeadHash;
            latest = (await plant.Client.Records.GetCheckpointAsync(new())).Checkpoint;
        }

        await Postgres.ExecuteAsync(postgres.Url, "CREATE DATABASE restored");
        await ShellAsync("psql --file history.sql --dbname $FIXTUREMESH_EVENTS; cp -a BACKUP NEW", restoredUrl, files);
        await using ServedMesh restored = await StartAsync(restoredUrl, files["NEW"], key, "backup of 3 May");
        Task<ToolResult> VerifyAsync(params object[] words) =>
            Tool.RunPlainAsync(["verify", .. words, "--public-key", key.Public, "--server", restored.Address]);

        Assert.Contains("the store was restored", (await restored.Client.ResultAsync("long")).Error);
        (await VerifyAsync("early", "--head", earlyReceipt)).Succeeded();
        Assert.Contains("the end which was lost", (await VerifyAsync("long", "--head", lostReceipt)).Out);
        Assert.Contains("backup of 3 May", (await VerifyAsync("--all", "--checkpoint", kept)).Succeeded().Out);
        Assert.Contains("from an older backup", (await VerifyAsync("--all", "--checkpoint", latest)).Out);
    }

    private static Task<ServedMesh> StartAsync(string events, string data, KeyPair key, string restore = "") =>
        ServedMesh.StartAsync(("EVENTS", events), ("DATA", data), ("SIGNING_KEY", key.Private), ("RESTORED", restore));

    private static async Task ShellAsync(string script, string events, Scratch files) =>
        (await Child.RunAsync("bash", ["-ec", script], [new("FIXTUREMESH_EVENTS", events)], files.Root)).Succeeded();
}
