using FixtureMesh.Fitting.Measuring;
using FixtureMesh.Formats.Shims;
using FixtureMesh.Sdk;
using FixtureMesh.V1;
using Grpc.Core;

namespace FixtureMesh.Formats.Joints;

/// <summary>
/// Has a draft's tables of gaps fitted. Only then does its joint have samples, gaps and their records.
/// </summary>
public static class DraftStorage
{
    /// <summary>Stores the joint. A refusal is reported against the user's file, not the API's field.</summary>
    public static async Task<Model> StoreAsync(
        this JointDraft draft, FixtureMeshClient client, Action<string>? progress, CancellationToken cancellation)
    {
        Model model = await draft.AgainstItsFilesAsync(SendAsync(draft, client, progress, cancellation));
        if (draft.MadeShimFile is not string path)
            return model;
        draft.NoteFile("made_shims", path);
        draft.Joint.MadeShims.Clear();
        draft.Joint.MadeShims.AddRange(MadeShimTable.Read(path, draft.Joint));
        var request = new PlaceShimsRequest { ModelId = model.ModelId, MadeShims = { draft.Joint.MadeShims } };
        using var call = client.Models.PlaceShimsAsync(request, cancellationToken: cancellation);
        return (await draft.AgainstItsFilesAsync(call.ResponseAsync)).Model;
    }

    /// <summary>Has the store fit and judge a stored joint's new gaps, and keep no model of them.</summary>
    public static async Task<ReplaceGapsResponse> TryAsync(
        this JointDraft draft, FixtureMeshClient client, CancellationToken cancellation)
    {
        ReplaceGapsResponse tried =
            await draft.AgainstItsFilesAsync(client.TryGapsAsync(draft.StoredId!, draft.Upload, cancellation));
        draft.NoteFitted(tried.Model.Measurements);
        return tried;
    }

    private static async Task<T> AgainstItsFilesAsync<T>(this JointDraft draft, Task<T> call)
    {
        try
        {
            return await call;
        }
        catch (RpcException refusal) when (refusal.StatusCode == StatusCode.InvalidArgument
            && refusal.Status.Detail.Split(": ", 2) is [string field, string cause]
            && draft.FileOf(field) is string file)
        {
            bool needsField = cause.Split(' ')[0] is "is" or "must";
            throw new InputException(file, null, needsField ? $"{field} {cause}" : cause);
        }
    }

    /// <summary>
    /// Runs the store's own fit in this process, for a command that stores nothing or a server that cannot fit tables.
    /// The joint gets no record, and only the draft has the warnings.
    /// </summary>
    public static JointDraft FitHere(this JointDraft draft, CancellationToken cancellation = default)
    {
        MeasuredGaps measured = Measure(draft, cancellation);
        draft.Upload.GapTables.Clear();
        draft.Joint.Samples.AddRange(measured.Samples);
        draft.Joint.GapArrayIds.AddRange(measured.Pairs.Select(pair => draft.Upload.AddArray(pair.Gaps)));
        draft.NoteFitted(
            [.. measured.Pairs.Select(pair => pair.Log?.ToRecord(0, "", store: _ => "")).OfType<Measurement>()]);
        return draft;
    }

    private static MeasuredGaps Measure(JointDraft draft, CancellationToken cancellation)
    {
        var measurer = new Measurer(draft.Joint, draft.NodePlane, cancellation)
        {
            AreOwnGaps = draft.Upload.AreOwnGaps,
            AreFastened = draft.Joint.MeasuredWith.Count > 0,
        };
        try
        {
            return measurer.Take(draft.Gaps);
        }
        catch (MeasurementException refusal)
        {
            throw new InputException(draft.FileOf($"gap_tables[{refusal.InterfaceIndex}]")!, null, refusal.Message);
        }
    }

    private static async Task<Model> SendAsync(
        JointDraft draft, FixtureMeshClient client, Action<string>? progress, CancellationToken cancellation)
    {
        if (draft.Upload.GapTables.Count == 0)
            return await client.UploadAsync(draft.Upload, progress, cancellation);
        Model model;
        try
        {
            model = draft.StoredId is string modelId
                ? await client.ReplaceGapsAsync(modelId, draft.Upload, cancellation)
                : await client.UploadAsync(draft.Upload, progress, cancellation);
        }
        catch (RpcException refusal) when (IgnoredTheTables(refusal))
        {
            return await client.UploadAsync(draft.FitHere(cancellation).Upload, progress, cancellation);
        }

        Joint stored =
            (await client.Models.GetModelAsync(new() { ModelId = model.ModelId }, cancellationToken: cancellation))
                .Joint;
        draft.Joint.Samples.AddRange(stored.Samples);
        draft.Joint.GapArrayIds.AddRange(stored.GapArrayIds);
        draft.Joint.Measurements.AddRange(stored.Measurements);
        draft.NoteFitted(model.Measurements);
        return model;
    }

    /// <summary>Releases 1.0 and 1.1 do not know the field, and so miss the samples.</summary>
    private static bool IgnoredTheTables(RpcException refusal) => refusal.StatusCode == StatusCode.InvalidArgument
        && refusal.Status.Detail
            is "joint.samples: the joint has no gap samples" or "samples: at least one is required";
}
