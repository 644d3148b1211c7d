using System.Threading.Channels;
using FixtureMesh.Hosting;
using FixtureMesh.Hosting.Calls;
using FixtureMesh.Hosting.Security;
using FixtureMesh.Hosting.Transport;
using FixtureMesh.ModelStore.Listing;
using FixtureMesh.ModelStore.Measuring;
using FixtureMesh.ModelStore.Preparation;
using FixtureMesh.ModelStore.Storage;
using FixtureMesh.V1;
using FixtureMesh.Wire;
using Google.Protobuf;
using Grpc.Core;
using Microsoft.AspNetCore.Authorization;

namespace FixtureMesh.ModelStore;

[Authorize(Access.ReadModels)]
internal sealed class ModelApi(
    ModelFolder folder, ModelCatalog catalog, ModelLister lister, JointPreparer preparer, GapIntake intake,
    MatrixChecks checks, PartSurveyor surveyor, Likeness likeness, EarlierModels earlier, Peers peers,
    Settings settings) : ModelService.ModelServiceBase
{
    /// <summary>Small enough to stay in cache on its way through.</summary>
    private const int ChunkBytes = 64 << 10;

    [Authorize(Access.WriteModels)]
    public override async Task<UploadArrayResponse> UploadArray(IAsyncStreamReader<UploadArrayRequest> requestStream, ServerCallContext context)
    {
        long total = await requestStream.MoveNext() ? requestStream.Current.TotalBytes : 0, received = 0;
        Refusal.Unless(total > 0 && total % sizeof(double) == 0, "total_bytes", "the first message must give the array's size, a multiple of 8");
        Refusal.Unless(total <= Limits.ArrayBytes, "total_bytes", $"exceeds the limit of {Limits.ArrayBytes:N0}");
        using HashedFile file = folder.Arrays.Begin();
        do
        {
            received += requestStream.Current.Data.Length;
            Refusal.Unless(received <= total, "data", $"more than the announced {total} bytes were sent");
            file.Write(requestStream.Current.Data.Span);
        }
        while (await requestStream.MoveNext());
        Refusal.Unless(received == total, "data", $"{received} of the announced {total} bytes were sent");
        return new UploadArrayResponse { ArrayId = file.Commit() };
    }

    public override Task<FindMissingArraysResponse> FindMissingArrays(FindMissingArraysRequest request, ServerCallContext context) =>
        Task.FromResult(new FindMissingArraysResponse
        {
            ArrayIds = { request.ArrayIds.Where((id, i) => folder.Arrays.SizeOf(Refusal.Hash(id, $"array_ids[{i}]")) is null) },
        });

    public override async Task DownloadArray(DownloadArrayRequest request, IServerStreamWriter<DownloadArrayResponse> responseStream, ServerCallContext context)
    {
        await using FileStream file = folder.Arrays.Open(Refusal.Hash(request.ArrayId, "array_id"))
            ?? throw Refusal.NotFound("array_id", $"there is no array {request.ArrayId}");
        byte[] chunk = new byte[ChunkBytes];
        for (int count; (count = file.Read(chunk)) > 0;)
            await responseStream.WriteAsync(
                new DownloadArrayResponse { Data = UnsafeByteOperations.UnsafeWrap(chunk.AsMemory(0, count)) }, context.CancellationToken);
    }

    [Authorize(Access.WriteModels)]
    public override async Task CreateModel(CreateModelRequest request, IServerStreamWriter<CreateModelResponse> responseStream, ServerCallContext context)
    {
        request.Unwrap(context);
        var steps = Channel.CreateUnbounded<string>();
        Task<Model> preparing =
            Task.Run(() => CreateAsync(request, step => steps.Writer.TryWrite(step), context.CancellationToken));
        _ = preparing.ContinueWith(_ => steps.Writer.Complete(), TaskScheduler.Default);
        await foreach (string step in steps.Reader.ReadAllAsync(context.CancellationToken))
            await responseStream.WriteAsync(new CreateModelResponse { Progress = step }, context.CancellationToken);
        await responseStream.WriteAsync(new CreateModelResponse { Model = await preparing }, context.CancellationToken);
    }

    [Authorize(Access.WriteModels)]
    public override async Task<ReplaceGapsResponse> ReplaceGaps(ReplaceGapsRequest request, ServerCallContext context)
    {
        Joint joint = Find(request.ModelId).Joint;
        checks.Of(joint).RequireSound();
        request.MeasurementWarnings.AddRange(UnknownFields.DoubtsOf(context));
        (IList<string> inPlace, string field) = SentSample.FastenersOf(request);
        joint.ToSteps(inPlace, field);
        joint.MadeShims.Clear();
        joint.MeasuredWith.Clear();
        joint.MeasuredWith.AddRange(inPlace);
        FittedGaps gaps = await intake.FitAsync(request, joint, context.CancellationToken);
        Model model = request.ValidateOnly ? Try(joint, gaps) : Store(joint, gaps);
        return new ReplaceGapsResponse { Model = model, Scans = { joint.Scans }, Samples = { joint.Samples } };
    }

    [Authorize(Access.WriteModels)]
    public override Task<PlaceShimsResponse> PlaceShims(PlaceShimsRequest request, ServerCallContext context)
    {
        UnknownFields.RequireNone(context);
        Joint joint = Find(request.ModelId).Joint;
        checks.Of(joint).RequireSound();
        joint.MadeShims.Clear();
        joint.MadeShims.AddRange(request.MadeShims);
        ProtectionChecks.CheckMadeShims(joint, new JointStack(joint), "made_shims");
        return Task.FromResult(new PlaceShimsResponse { Model = catalog.Add(joint) });
    }

    public override Task<GetModelResponse> GetModel(GetModelRequest request, ServerCallContext context)
    {
        GetModelResponse model = Find(request.ModelId);
        if (model.Joint.IsMisreadByRelease11())
            RefuseOlderServices(context.GetHttpContext());
        model.MatrixChecks.AddRange(checks.Of(model.Joint));
        if (request.CompareModelId.Length > 0)
        {
            Joint other = Find(request.CompareModelId, "compare_model_id").Joint;
            model.IsAlike = likeness.AreAlike(model.Joint.WithoutRecords(), other.WithoutRecords());
        }

        return Task.FromResult(model);
    }

    public override async Task<SurveyModelResponse> SurveyModel(SurveyModelRequest request, ServerCallContext context)
    {
        Joint joint = Find(request.ModelId).Joint;
        checks.Of(joint).RequireSound();
        var survey = new SurveyModelResponse();
        foreach (Part part in joint.Parts)
            survey.Parts.Add(await surveyor.SurveyAsync(joint, part, context.CancellationToken));
        return survey;
    }

    public override Task<ListModelsResponse> ListModels(ListModelsRequest request, ServerCallContext context) =>
        Task.FromResult(lister.ListModels(request, context.CancellationToken));

    public override Task<ListJointsResponse> ListJoints(ListJointsRequest request, ServerCallContext context) =>
        Task.FromResult(lister.ListJoints(request, context.CancellationToken));

    /// <summary>Tables are fitted first, so that one that is refused costs no reduction.</summary>
    private async Task<Model> CreateAsync(
        CreateModelRequest request, Action<string> report, CancellationToken cancellation)
    {
        Model Keep(Joint prepared, bool mayBeEarlier)
        {
            Model? found = mayBeEarlier ? earlier.Find(prepared, cancellation) : null;
            return found is null || request.Exact ? catalog.Add(prepared) : found;
        }

        Joint joint = request.Joint ??= new();
        if (request.GapTables.Count == 0)
        {
            DropStaleRecords(joint);
            JointChecks.Check(joint, folder);

            // A joint that comes with records is one that this release has stored. An exact one is from an archive.
            bool mayBeEarlier = joint.Measurements.Count == 0 && !request.Exact;
            return Keep(await preparer.PrepareAsync(joint, report, cancellation), mayBeEarlier);
        }

        JointChecks.CheckWithoutGaps(joint);
        FittedGaps gaps = await intake.FitAsync(request, cancellation);
        Joint reduced = await preparer.PrepareAsync(joint, report, cancellation);
        Model tried = Try(reduced, gaps);
        return new Model(Keep(reduced, request.AreOwnGaps)) { Measurements = { tried.Measurements } };
    }

    /// <summary>
    /// A service of release 1.1 would overlook what is new in a joint, and could say PASS. Where there are no tokens to
    /// tell it by, it is a .NET program that calls the store and not the optimizer.
    /// </summary>
    private void RefuseOlderServices(HttpContext http)
    {
        bool isDotNet = $"{http.Request.Headers.UserAgent}".StartsWith("grpc-dotnet", StringComparison.Ordinal);
        if (!settings.Authenticates && isDotNet && !peers.Hosts(Peers.OptimizerName))
            Releases.RequireSame(http);
    }

    /// <summary>A caller may send a stored joint back with other gaps, and know nothing of its records.</summary>
    private static void DropStaleRecords(Joint joint)
    {
        bool IsStale(int pair, string gapArrayId) => gapArrayId != joint.GapArrayIds.ElementAtOrDefault(pair);
        foreach (FittedScan scan in joint.Scans.Where(scan => IsStale(scan.InterfaceIndex, scan.GapArrayId)).ToArray())
            joint.Scans.Remove(scan);
        foreach (Measurement record in joint.Measurements.Where(m => IsStale(m.InterfaceIndex, m.GapArrayId)).ToArray())
            joint.Measurements.Remove(record);
    }

    /// <summary>Puts the gaps in the joint and checks them. The answer holds only their records.</summary>
    private Model Try(Joint prepared, FittedGaps gaps)
    {
        gaps.StoreIn(prepared);
        JointChecks.CheckGaps(prepared, folder);
        return new Model { Measurements = { gaps.Records } };
    }

    private Model Store(Joint prepared, FittedGaps gaps)
    {
        Model tried = Try(prepared, gaps);
        return new Model(catalog.Add(prepared)) { Measurements = { tried.Measurements } };
    }

    private GetModelResponse Find(string modelId, string field = "model_id") =>
        folder.Find(Refusal.Hash(modelId, field)) ?? throw Refusal.NotFound(field, $"there is no model {modelId}");
}
