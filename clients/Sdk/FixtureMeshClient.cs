using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FixtureMesh.V1;
using Google.Protobuf;
using Grpc.Core;
using Grpc.Net.Client;

namespace FixtureMesh.Sdk;

/// <summary>The FixtureMesh API, with the few tasks that take more than one call. Failures are <see cref="RpcException"/>s.</summary>
public sealed class FixtureMeshClient : IDisposable
{
    private const int LayoutsPerBatch = 4000, HolesPerBatch = 100_000, BatchesAtOnce = 4;

    private readonly GrpcChannel? _channel;
    private readonly TimeSpan _patience = new ClientOptions().ReconnectPatience;

    /// <summary>Connects to a server.</summary>
    /// <exception cref="FormatException">The file of trusted roots cannot be used.</exception>
    public FixtureMeshClient(Uri address, ClientOptions? options = null)
        : this(Open(address, options ?? new())) => _patience = options?.ReconnectPatience ?? _patience;

    /// <summary>Uses a channel that the caller has set up and will dispose of.</summary>
    public FixtureMeshClient(CallInvoker invoker)
    {
        (Models, Solver, Runs) = (new(invoker), new(invoker), new(invoker));
        (Audit, Judge, Sessions, Inspections) = (new(invoker), new(invoker), new(invoker), new(invoker));
        (Templates, Feed, Records, Trends) = (new(invoker), new(invoker), new(invoker), new(invoker));
    }

    private FixtureMeshClient(GrpcChannel channel)
        : this(channel.CreateCallInvoker()) => _channel = channel;

    /// <summary>The model store's calls.</summary>
    public ModelService.ModelServiceClient Models { get; }

    /// <summary>The solver's calls.</summary>
    public SolverService.SolverServiceClient Solver { get; }

    /// <summary>The optimizer's calls.</summary>
    public RunService.RunServiceClient Runs { get; }

    /// <summary>The auditor's calls.</summary>
    public AuditService.AuditServiceClient Audit { get; }

    /// <summary>The call that says PASS or FAIL of a given layout.</summary>
    public JudgeService.JudgeServiceClient Judge { get; }

    /// <summary>Takes the readings of a feeler gauge after fastening.</summary>
    public InspectionService.InspectionServiceClient Inspections { get; }

    /// <summary>The calls that say how to sign in, and whose token this client sends.</summary>
    public SessionService.SessionServiceClient Sessions { get; }

    /// <summary>Approves, withdraws and lists templates.</summary>
    public TemplateService.TemplateServiceClient Templates { get; }

    /// <summary>Tells of every run that ends, and of every inspection.</summary>
    public FeedService.FeedServiceClient Feed { get; }

    /// <summary>Checks a whole store, and moves runs into archives and back.</summary>
    public RecordService.RecordServiceClient Records { get; }

    /// <summary>Shows how a joint changes from aircraft to aircraft.</summary>
    public TrendService.TrendServiceClient Trends { get; }

    /// <summary>Uploads the arrays that the store lacks, and stores the joint. It is safe to repeat.</summary>
    public async Task<Model> UploadAsync(JointUpload upload, Action<string>? progress = null, CancellationToken cancellation = default)
    {
        await UploadArraysAsync(upload, cancellation).ConfigureAwait(false);
        var request = new CreateModelRequest
        {
            Joint = upload.Joint,
            GapTables = { upload.GapTables },
            AreOwnGaps = upload.AreOwnGaps,
            Exact = upload.IsExact,
        };
        using var call = Models.CreateModel(request.ForSending(), cancellationToken: cancellation);
        await foreach (CreateModelResponse update in call.ResponseStream.ReadAllAsync(cancellation).ConfigureAwait(false))
        {
            if (update.Model is not null)
                return update.Model;
            progress?.Invoke(update.Progress);
        }

        throw new RpcException(new Status(StatusCode.Unavailable, "the model store ended the call without a model"));
    }

    /// <summary>
    /// Stores a model with the gaps of an upload's <see cref="JointUpload.GapTables"/> in place of its own. The
    /// upload's joint is not used. It is safe to repeat.
    /// </summary>
    public async Task<Model> ReplaceGapsAsync(
        string modelId, JointUpload upload, CancellationToken cancellation = default)
    {
        await UploadArraysAsync(upload, cancellation).ConfigureAwait(false);
        ReplaceGapsRequest request = GapsOf(modelId, upload);
        return (await Models.ReplaceGapsAsync(request, cancellationToken: cancellation).ConfigureAwait(false)).Model;
    }

    /// <summary>Fits and judges the gaps as <see cref="ReplaceGapsAsync"/> would, and stores no model.</summary>
    public async Task<ReplaceGapsResponse> TryGapsAsync(
        string modelId, JointUpload upload, CancellationToken cancellation = default)
    {
        await UploadArraysAsync(upload, cancellation).ConfigureAwait(false);
        var request = new ReplaceGapsRequest(GapsOf(modelId, upload)) { ValidateOnly = true };
        return await Models.ReplaceGapsAsync(request, cancellationToken: cancellation).ConfigureAwait(false);
    }

    /// <summary>Scores any number of layouts, each given as hole indexes, and returns their measures in order.</summary>
    public async IAsyncEnumerable<Measures> ScoreAsync(
        string modelId, IEnumerable<int[]> layouts, Criterion criterion, [EnumeratorCancellation] CancellationToken cancellation = default)
    {
        Queue<Task<ScoreBatchResponse>> underWay = [];
        using IEnumerator<ScoreBatchRequest> batches = Batches(modelId, layouts, criterion).GetEnumerator();
        while (true)
        {
            while (underWay.Count < BatchesAtOnce && batches.MoveNext())
                underWay.Enqueue(Solver.ScoreBatchAsync(batches.Current, cancellationToken: cancellation).ResponseAsync);
            if (!underWay.TryDequeue(out Task<ScoreBatchResponse>? oldest))
                yield break;
            foreach (Score score in (await oldest.ConfigureAwait(false)).Scores)
                yield return score.Measures;
        }
    }

    /// <summary>Yields the run as it changes. The last value is its result. A broken connection is made again, and nothing is missed.</summary>
    public IAsyncEnumerable<Run> WatchAsync(string runId, CancellationToken cancellation = default) => Reconnecting
        .ReadAsync<WatchRunResponse>(
            _ => Runs.WatchRun(new() { RunId = runId }, cancellationToken: cancellation), _patience, cancellation)
        .Select(update => update.Run);

    /// <summary>Starts a run and waits for its end. With a run id, it is safe to repeat.</summary>
    public Task<Run> OptimizeAsync(RunSpec spec, string runId = "", CancellationToken cancellation = default) =>
        OptimizeAircraftAsync(spec, null, runId, cancellation);

    /// <summary>
    /// The same for one aircraft's gap, which takes the place of the model's own. The service fits its scans, and
    /// <see cref="Run.Scans"/> says how.
    /// </summary>
    public async Task<Run> OptimizeAircraftAsync(
        RunSpec spec, GapSample? measured, string runId = "", CancellationToken cancellation = default)
    {
        var request = new StartRunRequest { RunId = runId, Spec = spec };
        if (measured is { Scans.Count: > 0 } or { Measured.Scans.Count: > 0 })
            request.Samples.Add(measured);
        else if (measured is not null)
            request.Spec = await WithGapsAsync(spec, measured, cancellation).ConfigureAwait(false);
        if (spec.IsMisreadByRelease11())
            await RequireNewerFeaturesAsync("the newer limits and rules of a run", cancellation).ConfigureAwait(false);
        StartRunResponse started = await Runs.StartRunAsync(request.ForSending(), cancellationToken: cancellation)
            .ConfigureAwait(false);
        if (FeatureIgnoredIn(started.Run, request) is string feature)
        {
            var cancel = new CancelRunRequest { RunId = started.Run.RunId };
            await Runs.CancelRunAsync(cancel, cancellationToken: cancellation).ConfigureAwait(false);
            throw new RpcException(new Status(
                StatusCode.Unimplemented, $"this server is too old to {feature}; run {cancel.RunId} ignored them"));
        }

        try
        {
            return await WatchAsync(started.Run.RunId, cancellation).LastAsync(cancellation).ConfigureAwait(false);
        }
        catch (RpcException refusal) when (refusal.StatusCode == StatusCode.Unauthenticated)
        {
            string problem =
                $"{refusal.Status.Detail}; run {started.Run.RunId} goes on, and WatchAsync gives its result";
            throw new RpcException(new Status(refusal.StatusCode, problem), refusal.Trailers);
        }
    }

    /// <summary>Writes a run to a stream, as an archive, a table, a sheet on A4 or a report.</summary>
    public Task ExportAsync(
        string runId, ExportFormat format, Stream target, CancellationToken cancellation = default) =>
        ExportFileAsync(new ExportRunRequest { RunId = runId, Format = format }, target, cancellation);

    /// <summary>The same with every option, such as the sheet's paper.</summary>
    public async Task ExportFileAsync(ExportRunRequest request, Stream target, CancellationToken cancellation = default)
    {
        using var call = Audit.ExportRun(request, cancellationToken: cancellation);
        await foreach (ExportRunResponse chunk in call.ResponseStream.ReadAllAsync(cancellation).ConfigureAwait(false))
            await target.WriteAsync(chunk.Data.Memory, cancellation).ConfigureAwait(false);
    }

    /// <summary>Checks an archive that <see cref="ExportAsync"/> wrote.</summary>
    public async Task<Verdict> VerifyExportAsync(Stream archive, VerifyOptions? options = null, CancellationToken cancellation = default)
    {
        using var call = Audit.VerifyExport(cancellationToken: cancellation);
        IAsyncEnumerable<VerifyExportRequest> requests = ChunksOf(archive, cancellation)
            .Select(chunk => new VerifyExportRequest { Data = chunk })
            .Prepend(new VerifyExportRequest { Options = options });
        return (await call.SendAllAsync(requests, cancellation).ConfigureAwait(false)).Verdict;
    }

    /// <summary>
    /// Yields the feed's items after a cursor, and then each new one, without end. A broken connection is made again,
    /// and no item is missed or repeated.
    /// </summary>
    public IAsyncEnumerable<FeedItem> FollowFeedAsync(string after = "", CancellationToken cancellation = default) =>
        Reconnecting
            .ReadAsync<WatchFeedResponse>(
                last => Feed.WatchFeed(new() { After = last?.Item.Cursor ?? after }, cancellationToken: cancellation),
                _patience,
                cancellation)
            .Select(update => update.Item);

    /// <summary>Has a run's events deleted from the store, if this archive of it verifies.</summary>
    /// <param name="archiveName">Is recorded, so that the archive can be found again.</param>
    public async Task<Run> RetireAsync(
        string runId, string archiveName, Stream archive, CancellationToken cancellation = default)
    {
        using var call = Records.RetireRun(cancellationToken: cancellation);
        IAsyncEnumerable<RetireRunRequest> requests = ChunksOf(archive, cancellation)
            .Select(chunk => new RetireRunRequest { Data = chunk })
            .Prepend(new RetireRunRequest { RunId = runId, ArchiveName = archiveName });
        return (await call.SendAllAsync(requests, cancellation).ConfigureAwait(false)).Run;
    }

    /// <summary>Brings back a run that was retired, lost or damaged.</summary>
    public async Task<ImportRunResponse> ImportAsync(Stream archive, CancellationToken cancellation = default)
    {
        using var call = Records.ImportRun(cancellationToken: cancellation);
        IAsyncEnumerable<ImportRunRequest> requests = ChunksOf(archive, cancellation)
            .Select(chunk => new ImportRunRequest { Data = chunk })
            .Prepend(new ImportRunRequest());
        return await call.SendAllAsync(requests, cancellation).ConfigureAwait(false);
    }

    /// <summary>Closes the connection, if this client opened it.</summary>
    public void Dispose() => _channel?.Dispose();

    private static string? FeatureIgnoredIn(Run started, StartRunRequest request)
    {
        if (request.Samples.Count > 0 && started.Scans.Count == 0)
            return "fit scans";
        bool isOld = started.Assessment is null or { Cause: VerdictCause.Unspecified };
        return isOld && request.Spec.InspectionPoints > 0 ? "choose inspection points" : null;
    }

    private static async IAsyncEnumerable<ByteString> ChunksOf(
        Stream archive, [EnumeratorCancellation] CancellationToken cancellation)
    {
        byte[] chunk = new byte[1 << 16];
        for (int count; (count = await archive.ReadAsync(chunk, cancellation).ConfigureAwait(false)) > 0;)
            yield return ByteString.CopyFrom(chunk, 0, count);
    }

    private static GrpcChannel Open(Uri address, ClientOptions options)
    {
        var handler = new SocketsHttpHandler
        {
            EnableMultipleHttp2Connections = true,
            KeepAlivePingDelay = TimeSpan.FromSeconds(20),
            KeepAlivePingPolicy = HttpKeepAlivePingPolicy.WithActiveRequests,
            SslOptions = { CertificateChainPolicy = options.TrustedRootsFile is string roots ? TrustedRoots.FromPemFile(roots) : null },
        };
        CallCredentials? bearer = options.Token is not { } token ? null : CallCredentials.FromInterceptor(async (call, headers) =>
            headers.Add("authorization", "Bearer " + await token(call.CancellationToken).ConfigureAwait(false)));
        return GrpcChannel.ForAddress(address, new GrpcChannelOptions
        {
            HttpHandler = handler,
            DisposeHttpClient = true,
            MaxReceiveMessageSize = Limits.MessageBytes,
            MaxReconnectBackoff = TimeSpan.FromSeconds(3),
            Credentials = bearer is null ? null : ChannelCredentials.Create(address.Scheme == "https" ? ChannelCredentials.SecureSsl : ChannelCredentials.Insecure, bearer),

            // Inside a cluster, or through a port-forward, the encryption is someone else's.
            UnsafeUseInsecureChannelCallCredentials = true,
        });
    }

    private static IEnumerable<ScoreBatchRequest> Batches(string modelId, IEnumerable<int[]> layouts, Criterion criterion)
    {
        ScoreBatchRequest? batch = null;
        int holes = 0;
        foreach (int[] layout in layouts)
        {
            batch ??= new ScoreBatchRequest { ModelId = modelId, Criterion = criterion };
            var move = new Move();
            move.Add.AddRange(layout);
            batch.Moves.Add(move);
            holes += layout.Length;
            if (batch.Moves.Count < LayoutsPerBatch && holes < HolesPerBatch)
                continue;
            yield return batch;
            (batch, holes) = (null, 0);
        }

        if (batch is not null)
            yield return batch;
    }

    private static ReplaceGapsRequest GapsOf(string modelId, JointUpload upload) =>
        new() { ModelId = modelId, GapTables = { upload.GapTables }, MeasuredWith = { upload.Joint.MeasuredWith } };

    /// <summary>An older server lacks this call, and a newer one refuses its empty request.</summary>
    private async Task RequireNewerFeaturesAsync(string features, CancellationToken cancellation)
    {
        try
        {
            await Inspections.GetModelRecordAsync(new(), cancellationToken: cancellation).ConfigureAwait(false);
        }
        catch (RpcException refusal) when (refusal.StatusCode is StatusCode.InvalidArgument or StatusCode.Unimplemented)
        {
            if (refusal.StatusCode == StatusCode.Unimplemented)
                throw new RpcException(new Status(StatusCode.Unimplemented, $"this server is too old for {features}"));
        }
    }

    private async Task UploadArraysAsync(JointUpload upload, CancellationToken cancellation)
    {
        if (upload.Joint.IsMisreadByRelease11())
            await RequireNewerFeaturesAsync("the newer features of this joint", cancellation).ConfigureAwait(false);
        var wanted = new FindMissingArraysRequest { ArrayIds = { upload.Arrays.Keys } };
        FindMissingArraysResponse missing =
            await Models.FindMissingArraysAsync(wanted, cancellationToken: cancellation).ConfigureAwait(false);
        foreach (ReadOnlyMemory<double> values in missing.ArrayIds.Select(id => upload.Arrays[id]))
        {
            IEnumerable<ByteString> chunks =
                JointUpload.Chunks(values).Select(chunk => ByteString.CopyFrom(MemoryMarshal.AsBytes(chunk.Span)));
            await Models.UploadArrayAsync(
                (long)values.Length * sizeof(double), chunks.ToAsyncEnumerable(), cancellation)
                .ConfigureAwait(false);
        }
    }

    /// <summary>Release 1.0 would ignore gaps in a request to start a run, and nothing would show that.</summary>
    private async Task<RunSpec> WithGapsAsync(RunSpec spec, GapSample measured, CancellationToken cancellation)
    {
        var request = new ReplaceGapsRequest { ModelId = spec.ModelId, Samples = { measured } };
        ReplaceGapsResponse replaced = await Models.ReplaceGapsAsync(request, cancellationToken: cancellation)
            .ConfigureAwait(false);
        return new RunSpec(spec) { ModelId = replaced.Model.ModelId };
    }
}
