using System.Security.Cryptography;
using FixtureMesh.History.Runs;
using FixtureMesh.Hosting;
using FixtureMesh.V1;
using Grpc.Core;

namespace FixtureMesh.Tests.InProcess.History;

public sealed class SignatureTests : IDisposable
{
    private readonly Tool _tool = new();
    private readonly KeyPair _key, _other;

    public SignatureTests() => (_key, _other) = (KeyPair.Make(_tool.Files, "key"), KeyPair.Make(_tool.Files, "other"));

    private string Database => Path.Combine(_tool.Data, "history.db");

    public void Dispose() => _tool.Dispose();

    [Fact]
    public async Task Verify_OfARunThatWasRewrittenOrResigned_FailsOnlyWithThePublicKey()
    {
        await using TestMesh mesh = await StartAsync(_key.Private);
        await mesh.Client.RunAsync(Small(await mesh.StoreAsync(TestJoint.Random(1))), "r");
        List<RunEvent> events = await mesh.Client.EventsAsync("r");
        events[0].Started.Spec.Labels["serial"] = "another";

        Forgery.Store(Database, events);
        Assert.Contains("not signed", await ProblemAsync(mesh, _key));
        Forgery.Store(Database, events, new Signer(File.ReadAllText(_other.Private)));
        Assert.Contains("not among", await ProblemAsync(mesh, _key));
        Assert.True((await mesh.Client.VerifyAsync("r")).Valid);

        // The forger names the true key, but cannot sign with it.
        events[^1].Signer = new Signer(File.ReadAllText(_key.Private)).PublicKey;
        var hash = Forgery.HashOf(events[^1]);
        Forgery.Put(Database, events[^1], hash,
            new Signer(File.ReadAllText(_other.Private)).Sign(Convert.ToHexStringLower(hash.Span)));
        Assert.Contains("signature is not that of the key", (await mesh.Client.VerifyAsync("r")).Problem);
        Forgery.Put(Database, events[^1], hash);
        Assert.Contains("signature was removed", await ProblemAsync(mesh, _key));
    }

    [Fact]
    public async Task Optimizer_ThatFinishesAPlantedRun_DoesNotSignIt()
    {
        await using TestMesh mesh = await StartAsync(_key.Private);
        RunSpec spec = Small(await mesh.StoreAsync(TestJoint.Random(1)));
        await mesh.Client.RunAsync(spec, "r");
        RunEvent request = (await mesh.Client.EventsAsync("r"))[0];
        request.Started.Spec.Fasteners = spec.Fasteners = 3;

        // The index is made again from the ledger's last entry, which would give the planted run away.
        await mesh.Client.RunAsync(spec, "later");
        Sql.Execute(Database, "DELETE FROM events WHERE stream = 'run-r' AND position > 0");
        Forgery.Store(Database, [request], new Signer(File.ReadAllText(_other.Private)));
        await using ServedMesh server =
            await ServedMesh.StartAsync(("DATA", _tool.Data), ("SIGNING_KEY", _key.Private));

        Run planted = await server.Client.ResultAsync("r");

        Assert.Equal((3, true), (planted.Layout.Count, planted.Signature.IsEmpty));
        Assert.Contains("not signed", await ProblemAsync(mesh, _key));
    }

    [Fact]
    public async Task Key_ThatIsReplacedDuringARun_SignsItsEnd_AndOldRunsStillVerify()
    {
        var endless = new RunSpec { Fasteners = 12, TimeLimitSeconds = 3000 };
        await using (TestMesh before = await StartAsync(_key.Private))
        {
            await before.Client.RunAsync(Small(await before.StoreAsync(TestJoint.Random(1))), "old");
            endless.ModelId = await before.StoreAsync(TestJoint.Random(1, nodes: 240, holes: 80));
            await before.Client.StartAsync(endless, "r");
            await Eventually.TrueAsync(async () => (await before.Client.GetAsync("r")).Iterations > 0);
            Assert.Empty((await before.Client.GetAsync("r")).Signature);
        }

        string both = _tool.Files.Write("both.pem", File.ReadAllText(_other.Private) + File.ReadAllText(_key.Public));
        await using TestMesh after = await StartAsync(both);
        await after.Client.StartAsync(endless, "r");
        await after.Client.Runs.CancelRunAsync(new() { RunId = "r" });
        await after.Client.ResultAsync("r");

        Assert.Equal(("", ""), (await ProblemAsync(after, _other), await ProblemAsync(after, _key, "old")));
        Assert.Contains("not among", await ProblemAsync(after, _key));
    }

    [Fact]
    public async Task Keys_OfTheWrongKind_AreRefusedWithTheCause()
    {
        KeyPair larger = KeyPair.Make(_tool.Files, "larger", ECCurve.NamedCurves.nistP384);
        async Task<string> FailureAsync(string key) =>
            (await Assert.ThrowsAsync<SettingException>(() => StartAsync(key))).Message;

        Assert.Contains("P-256", await FailureAsync(larger.Private));
        Assert.Contains("no private key", await FailureAsync(_key.Public));
        Assert.Equal(
            "FIXTUREMESH_SIGNING_KEY: must name a file, and not hold the key itself",
            await FailureAsync(File.ReadAllText(_key.Private)));
        (await _tool.RunAsync("verify", "r", "--public-key", _key.Private)).Refused("key.pem", "private key");
        (await _tool.RunAsync("verify", "r", "--public-key", _tool.Files.Write("empty.pem", "")))
            .Refused("empty.pem", "no block");
        await using TestMesh mesh = await StartAsync(_key.Private);
        await mesh.Client.RunAsync(Small(await mesh.StoreAsync(TestJoint.Random(1))), "r");
        await Calls.RefusedAsync(StatusCode.InvalidArgument, "options.public_keys", () => ProblemAsync(mesh, larger));
    }

    private static RunSpec Small(string modelId) => new() { ModelId = modelId, Fasteners = 2 };

    private static async Task<string> ProblemAsync(TestMesh mesh, KeyPair key, string runId = "r") =>
        (await mesh.Client.Audit.VerifyRunAsync(new() { RunId = runId, Options = key.Trusted })).Verdict.Problem;

    private Task<TestMesh> StartAsync(string key) => TestMesh.StartAsync(_tool.Data, ("SIGNING_KEY", key));
}
