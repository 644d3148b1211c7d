using FixtureMesh.V1;
using Grpc.Core;

namespace FixtureMesh.Tests.InProcess.History;

/// <summary>A run whose record is damaged gives no file that says PASS.</summary>
public sealed class ShopFloorFileTests : IAsyncLifetime
{
    private readonly Tool _tool = new();
    private List<RunEvent> _events = null!;
    private Joint _joint = null!;

    public async ValueTask InitializeAsync()
    {
        await using TestMesh mesh = await TestMesh.StartAsync(_tool.Data);
        var spec = new RunSpec { Fasteners = 3, Method = "local-variations", Criterion = new() { Tolerance = 9 } };
        spec.ModelId = await mesh.StoreAsync(TestJoint.Random(1));
        Assert.Equal(RunVerdict.Pass, (await mesh.Client.RunAsync(spec, "a")).Assessment.Verdict);
        _events = await mesh.Client.EventsAsync("a");
        _joint = (await mesh.Client.Models.GetModelAsync(new() { ModelId = spec.ModelId })).Joint;
    }

    public ValueTask DisposeAsync()
    {
        _tool.Dispose();
        return ValueTask.CompletedTask;
    }

    [Theory]
    [InlineData("an iteration, under its old hash")]
    [InlineData("an iteration, with the whole chain hashed again")]
    [InlineData("the result's force in every event, with the whole chain hashed again")]
    public async Task SheetAndInstruction_OfAChangedHistory_AreRefused(string changed)
    {
        if (changed.Contains("result"))
            ShrinkTheResultsForce();
        Google.Protobuf.ByteString oldHash = Forgery.HashOf(_events[3]);
        _events[3].Progress.Solves = changed.Contains("result") ? _events[3].Progress.Solves : 0;
        if (changed.Contains("old hash"))
            Forgery.Put(_tool.History, _events[3], oldHash);
        else
            Forgery.Store(_tool.History, _events);

        await RequireRefusedAsync("a.pdf", "event ");
        await RequireRefusedAsync("a.csv", "event ");
        await using TestMesh mesh = await TestMesh.StartAsync(_tool.Data);
        var request = new ExportRunRequest { RunId = "a", Format = ExportFormat.Sheet };
        var refusal = await Assert.ThrowsAsync<RpcException>(() => mesh.Client.ExportFileAsync(request, Stream.Null));
        Assert.Equal(StatusCode.DataLoss, refusal.StatusCode);
    }

    [Theory]
    [InlineData("a.archive")]
    [InlineData("a.pdf")]
    [InlineData("a.csv")]
    public async Task Export_OfARunWhoseModelIsDamaged_FailsAndWritesNothing(string name)
    {
        string arrayId = _joint.Parts[0].ComplianceArrayId;
        string array = Directory.GetFiles(_tool.Data, arrayId, SearchOption.AllDirectories).Single();
        byte[] bytes = File.ReadAllBytes(array);
        bytes[100] ^= 1;
        File.WriteAllBytes(array, bytes);

        await RequireRefusedAsync(name, $"{arrayId} does not match its hash");
    }

    [Fact]
    public async Task Verify_OfTheResultOnly_SolvesFewerLayouts()
    {
        await using TestMesh mesh = await TestMesh.StartAsync(_tool.Data);
        var request = new VerifyRunRequest { RunId = "a", Options = new() { ResultOnly = true } };

        Verdict brief = (await mesh.Client.Audit.VerifyRunAsync(request)).Verdict;

        Assert.True(brief.Valid);
        Assert.InRange(brief.LayoutsSolved, 1, (await mesh.Client.VerifyAsync("a")).LayoutsSolved - 1);
        request.Options.Full = true;
        Task VerifyAsync() => mesh.Client.Audit.VerifyRunAsync(request).ResponseAsync;
        await Calls.RefusedAsync(StatusCode.InvalidArgument, "options.result_only", VerifyAsync);
    }

    /// <summary>The events still agree with each other, so only a solve can tell.</summary>
    private void ShrinkTheResultsForce()
    {
        long found = _events[^1].Progress.Best.Iteration;
        foreach (RunEvent happened in _events.Where(happened => happened.Progress?.Best?.Iteration == found))
            happened.Progress.Best.Measures.MaxContactForce /= 2;
    }

    private async Task RequireRefusedAsync(string name, string cause)
    {
        ToolResult result = await _tool.RunAsync("export", "a", "--out", _tool.Files[name]);

        Assert.Equal((1, "", false), (result.Code, result.Out, File.Exists(_tool.Files[name])));
        Assert.Contains(cause, result.Error);
    }
}
