using FixtureMesh.Cli;
using FixtureMesh.Hosting;
using FixtureMesh.Sdk;
using FixtureMesh.V1;
using Grpc.Core;
using Microsoft.Extensions.DependencyInjection;

namespace FixtureMesh.Tests.Support;

/// <summary>The three services in this process, reached through a real gRPC channel.</summary>
internal sealed class TestMesh(Mesh mesh, Scratch? owned, string data) : IAsyncDisposable
{
    public FixtureMeshClient Client => mesh.Client;

    public string Data => data;

    public SkippingClock Clock => (SkippingClock)Service<TimeProvider>();

    public T Service<T>()
        where T : notnull => mesh.Services!.GetRequiredService<T>();

    public static async Task<TestMesh> StartAsync(string? data = null, params (string Name, object Value)[] settings)
    {
        Layers.Require(Layer.InProcess, "host the services");
        Scratch? owned = data is null ? new Scratch() : null;
        data ??= owned!.Root;
        var values = Settings.FromEnvironment([new("DATA", data), .. settings.Select(setting => KeyValuePair.Create(setting.Name, setting.Value.ToString()))]);
        WindowsRules? files = OperatingSystem.IsLinux() ? new() : null;
        return new TestMesh(await Mesh.HostAsync(values.With(new SkippingClock(), files)), owned, data);
    }

    public async Task<string> StoreAsync(TestJoint joint) => (await Client.UploadAsync(joint.ToUpload())).ModelId;

    public async ValueTask DisposeAsync()
    {
        await mesh.DisposeAsync();
        owned?.Dispose();
    }
}

internal static class Calls
{
    public static async Task<Run> StartAsync(this FixtureMeshClient client, RunSpec spec, string runId = "") =>
        (await client.Runs.StartRunAsync(new StartRunRequest { RunId = runId, Spec = spec }.ForSending())).Run;

    public static async Task<Run> ResultAsync(this FixtureMeshClient client, string runId) =>
        await client.WatchAsync(runId).LastAsync().AsTask().WaitAsync(TimeSpan.FromMinutes(3));

    public static async Task<Run> RunAsync(this FixtureMeshClient client, RunSpec spec, string runId = "") => await client.ResultAsync((await client.StartAsync(spec, runId)).RunId);

    public static async Task<Run> GetAsync(this FixtureMeshClient client, string runId) =>
        (await client.Runs.GetRunAsync(new GetRunRequest { RunId = runId })).Run;

    public static async Task<List<RunEvent>> EventsAsync(this FixtureMeshClient client, string runId) =>
        await client.Runs.ReadHistory(new ReadHistoryRequest { RunId = runId }).ResponseStream.ReadAllAsync().Select(next => next.Event).ToListAsync();

    public static async Task<Verdict> VerifyAsync(this FixtureMeshClient client, string runId, string receipt = "", bool full = false) =>
        (await client.Audit.VerifyRunAsync(new VerifyRunRequest { RunId = runId, Options = new VerifyOptions { HeadHash = receipt, Full = full } })).Verdict;

    public static Task<ExplainRunResponse> ExplainAsync(
        this FixtureMeshClient client, string runId, string hole = "") =>
        client.Audit.ExplainRunAsync(new ExplainRunRequest { RunId = runId, HoleId = hole }).ResponseAsync;

    public static async Task<string> ReasonAsync(this FixtureMeshClient client, string runId, string hole)
    {
        ExplainRunResponse reasons = await client.ExplainAsync(runId, hole);
        return reasons.Holes is [var fastener] ? fastener.Reason : reasons.FreeHoles.Single().Reason;
    }

    /// <summary>Every candidate, score and choice of a run, without times and owners.</summary>
    public static async Task<List<IterationDecided>> DecisionsAsync(this FixtureMeshClient client, string runId) =>
        [.. (await client.EventsAsync(runId)).Select(happened => happened.Iteration).OfType<IterationDecided>()];

    /// <summary>Asserts a status, and that both its message and its details name the field.</summary>
    public static async Task RefusedAsync(StatusCode code, string field, Func<Task> call)
    {
        RpcException refusal = await Assert.ThrowsAsync<RpcException>(call);
        Assert.Equal((code, field), (refusal.StatusCode, refusal.Status.Detail.Split(": ")[0]));
        Assert.Equal(field, refusal.GetRpcStatus()!.GetDetail<Google.Rpc.BadRequest>().FieldViolations.Single().Field);
    }
}
