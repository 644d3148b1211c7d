using FixtureMesh.Search.Methods;
using FixtureMesh.V1;

namespace FixtureMesh.Tests.InProcess.History;

public sealed class VerifyTests : IAsyncLifetime
{
    private const int Target = 3;

    private TestMesh _mesh = null!;
    private RunSpec _spec = null!;
    private Run _run = null!;

    public static TheoryData<string> Methods => [.. SearchMethods.ByName.Keys];

    private string Database => Path.Combine(_mesh.Data, "history.db");

    public async ValueTask InitializeAsync()
    {
        _mesh = await TestMesh.StartAsync();
        _spec = new RunSpec { ModelId = await _mesh.StoreAsync(TestJoint.Random(1, samples: 3)), Fasteners = 3, Method = "local-variations", Start = { "H1", "H2", "H3" } };
        _run = await _mesh.Client.RunAsync(_spec, "a");
    }

    public ValueTask DisposeAsync() => _mesh.DisposeAsync();

    [Theory]
    [MemberData(nameof(Methods))]
    public async Task Verify_AnHonestRunInFull_FindsItValid(string method)
    {
        foreach (Objective objective in new[] { Objective.MaxGap, Objective.DefectProbability })
        {
            Run run = await _mesh.Client.RunAsync(new RunSpec(_spec) { Method = method, MaxSolves = 900, Criterion = new Criterion { Objective = objective, Tolerance = 0.5 } });

            Verdict verdict = await _mesh.Client.VerifyAsync(run.RunId, run.HeadHash, full: true);

            Assert.Equal(("", run.Events, run.Measures), (verdict.Problem, verdict.Events, verdict.Measures));
        }
    }

    [Theory]
    [InlineData("UPDATE events SET data = CAST(replace(data, 'variation', 'variatiom') AS BLOB) WHERE stream = 'run-a' AND position = 3", Target, "was changed")]
    [InlineData("UPDATE events SET data = substr(data, 1, 50) WHERE stream = 'run-a' AND position = 3", Target, "cannot be decoded")]
    [InlineData("DELETE FROM events WHERE stream = 'run-a' AND position = 3", Target, "dropped or reordered")]
    [InlineData("DELETE FROM events WHERE stream = 'run-a' AND position = 0", 0, "dropped or reordered")]
    [InlineData("UPDATE events SET position = 1000 WHERE stream = 'run-a' AND position = 3", Target, "dropped or reordered")]
    [InlineData("DELETE FROM events WHERE stream = 'run-a' AND position >= 3", Target, "cut off")]
    public async Task Verify_AfterTheDatabaseIsEdited_NamesTheFirstBadEvent(string edit, int badEvent, string problem)
    {
        Sql.Execute(Database, edit);

        await AssertFaultAsync(badEvent, problem);
    }

    [Fact]
    public async Task Verify_AFalseScoreUnderARecomputedChain_IsCaughtBySolvingAgain()
    {
        await ForgeAsync(events =>
        {
            IterationDecided decided = events[Target].Iteration;
            double truth = decided.Candidates[decided.Chosen].Value;
            decided.Candidates[decided.Chosen].Value -= 1e-4;
            events.Where(happened => happened.Progress?.Best?.Value == truth).ToList().ForEach(happened => happened.Progress.Best.Value -= 1e-4);
        });

        await AssertFaultAsync(Target, "but solves to");
    }

    [Fact]
    public async Task Verify_AHiddenRivalUnderARecomputedChain_IsCaughtByTheReceiptOrInFull()
    {
        await ForgeAsync(events => events[Target].Iteration.Candidates.Where((_, i) => i != events[Target].Iteration.Chosen).First().Value += 5);

        Assert.True((await _mesh.Client.VerifyAsync("a")).Valid);
        Assert.Contains("receipt", (await _mesh.Client.VerifyAsync("a", _run.HeadHash)).Problem);
        await AssertFaultAsync(Target, "but solves to", full: true);
    }

    [Theory]
    [InlineData("choice", Target, "does not follow")]
    [InlineData("best", Target, "not the best")]
    [InlineData("hole", Target, "holes that the joint does not have")]
    [InlineData("model", 2, "solves to")]
    [InlineData("result", -1, "best layout differ")]
    [InlineData("proof", -1, "claims a proof")]
    [InlineData("findings", -1, "findings are missing")]
    [InlineData("shim", -1, "its iterations show")]
    public async Task Verify_AForgedHistory_NamesTheForgery(string forgery, int badEvent, string problem)
    {
        string otherModel = await _mesh.StoreAsync(TestJoint.Random(2, samples: 3));
        await ForgeAsync(forgery switch
        {
            "choice" => events => events[Target].Iteration.Chosen ^= 1,
            "best" => events => events[Target].Progress.Best = events[Target - 1].Progress.Best,
            "hole" => events => events[Target].Iteration.Candidates[0].Move.Add[0] = 99,
            "model" => events => events[0].Started.Spec.ModelId = otherModel,
            "result" => events => events[^1].Progress.Best.Holes[0] ^= 1,
            "findings" => events => events[^1].Finished.Findings = null,
            "shim" => events => events[^1].Finished.NeedsShim = true,
            _ => events => events[^1].Finished.ProvenOptimal = true,
        });

        await AssertFaultAsync(badEvent < 0 ? _run.Events - 1 : badEvent, problem);
    }

    [Fact]
    public async Task Verify_WithTheStoredModelSwapped_FailsThoughTheSolverStillHoldsTheRightOne()
    {
        string[] matrices = [.. Directory.GetFiles(Path.Combine(_mesh.Data, "models/arrays")).OrderByDescending(file => new FileInfo(file).Length)];
        File.Copy(matrices[0], matrices[1], overwrite: true);

        await AssertFaultAsync(0, "does not match its hash");
    }

    [Fact]
    public async Task VerifyExport_AfterAnyByteIsChangedOrTheTailIsCut_NeverPasses()
    {
        using var file = new MemoryStream();
        await _mesh.Client.ExportAsync("a", ExportFormat.Archive, file);
        byte[] whole = file.ToArray();
        await using TestMesh elsewhere = await TestMesh.StartAsync();
        Assert.Equal(_run.HeadHash, (await elsewhere.Client.VerifyExportAsync(new MemoryStream(whole), new VerifyOptions { Full = true })) is { Valid: true } good ? good.HeadHash : null);

        var random = new Random(1);
        for (int i = 0; i < 80; i++)
        {
            int at = i % 2 == 0 ? random.Next(22, 1200) : whole.Length - 1 - random.Next(1, 5000);
            byte[] spoilt = i % 5 == 0 ? whole[..at] : [.. whole[..at], (byte)(whole[at] ^ 1 << random.Next(8)), .. whole[(at + 1)..]];
            Assert.False((await elsewhere.Client.VerifyExportAsync(new MemoryStream(spoilt))).Valid, $"byte {at}");
        }
    }

    [Fact]
    public async Task Read_AnEventOfANewerFormat_IsRefusedClearly()
    {
        var newer = new RunEvent { FormatVersion = 4, RunId = "a" };
        Forgery.Put(Database, newer, Forgery.HashOf(newer));

        Assert.Contains(
            "format version 4",
            (await Assert.ThrowsAsync<Grpc.Core.RpcException>(() => _mesh.Client.GetAsync("a"))).Status.Detail);
        Assert.Contains("upgrade", (await _mesh.Client.Runs.ListRunsAsync(new ListRunsRequest())).Runs.Single().Error);
    }

    private async Task AssertFaultAsync(long badEvent, string problem, bool full = false)
    {
        Verdict verdict = await _mesh.Client.VerifyAsync("a", full: full);
        Assert.Contains(problem, verdict.Problem);
        Assert.Equal((false, true, badEvent), (verdict.Valid, verdict.HasBadEvent, verdict.BadEvent));
    }

    /// <summary>Edits the history as someone with write access would, and makes every hash fit again.</summary>
    private async Task ForgeAsync(Action<List<RunEvent>> edit)
    {
        List<RunEvent> events = await _mesh.Client.EventsAsync("a");
        Assert.True(events[Target].Iteration.HasChosen);
        edit(events);
        Forgery.Store(Database, events);
    }
}
