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
    private const int LayoutsPerBatch = 2000, HolesPerBatch = 200_000, BatchesAtOnce = 4;

    private readonly GrpcChannel? _channel;

    /// <summary>Connects to a server.</summary>
    public FixtureMeshClient(Uri address)
        : this(GrpcChannel.ForAddress(address, new GrpcChannelOptions { MaxReceiveMessageSize = Limits.MessageBytes }))
    {
    }

    /// <summary>Uses a channel that the caller has set up and will dispose of.</summary>
    public FixtureMeshClient(CallInvoker invoker) => (Models, Solver, Runs) = (new(invoker), new(invoker), new(invoker));

    private FixtureMeshClient(GrpcChannel channel)
        : this(channel.CreateCallInvoker()) => _channel = channel;

    /// <summary>The model store's calls.</summary>
    public ModelService.ModelServiceClient Models { get; }

    /// <summary>The solver's calls.</summary>
    public SolverService.SolverServiceClient Solver { get; }

    /// <summary>The optimizer's calls.</summary>
    public RunService.RunServiceClient Runs { get; }

    /// <summary>Uploads the arrays that the store lacks, and stores the joint. It is safe to repeat.</summary>
    public async Task<Model> UploadAsync(JointUpload upload, Action<string>? progress = null, CancellationToken cancellation = default)
    {
        var wanted = new FindMissingArraysRequest { ArrayIds = { upload.Arrays.Keys } };
        foreach (string id in (await Models.FindMissingArraysAsync(wanted, cancellationToken: cancellation).ConfigureAwait(false)).ArrayIds)
            await UploadArrayAsync(upload.Arrays[id], cancellation).ConfigureAwait(false);

        using var call = Models.CreateModel(new CreateModelRequest { Joint = upload.Joint }, cancellationToken: cancellation);
        await foreach (CreateModelResponse update in call.ResponseStream.ReadAllAsync(cancellation).ConfigureAwait(false))
        {
            if (update.Model is not null)
                return update.Model;
            progress?.Invoke(update.Progress);
        }

        throw new RpcException(new Status(StatusCode.Unavailable, "the model store ended the call without a model"));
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

    /// <summary>Yields the run as it changes. The last value is its result.</summary>
    public async IAsyncEnumerable<Run> WatchAsync(string runId, [EnumeratorCancellation] CancellationToken cancellation = default)
    {
        using var call = Runs.WatchRun(new WatchRunRequest { RunId = runId }, cancellationToken: cancellation);
        await foreach (WatchRunResponse update in call.ResponseStream.ReadAllAsync(cancellation).ConfigureAwait(false))
            yield return update.Run;
    }

    /// <summary>Closes the connection, if this client opened it.</summary>
    public void Dispose() => _channel?.Dispose();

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

    private async Task UploadArrayAsync(ReadOnlyMemory<double> values, CancellationToken cancellation)
    {
        using var call = Models.UploadArray(cancellationToken: cancellation);
        try
        {
            foreach (ReadOnlyMemory<double> chunk in JointUpload.Chunks(values))
            {
                var request = new UploadArrayRequest { TotalBytes = (long)values.Length * sizeof(double), Data = ByteString.CopyFrom(MemoryMarshal.AsBytes(chunk.Span)) };
                await call.RequestStream.WriteAsync(request, cancellation).ConfigureAwait(false);
            }

            await call.RequestStream.CompleteAsync().ConfigureAwait(false);
        }
        catch (Exception failure) when (failure is InvalidOperationException or IOException)
        {
            // The server has ended the call, and its status says why.
        }

        await call.ResponseAsync.ConfigureAwait(false);
    }
}
