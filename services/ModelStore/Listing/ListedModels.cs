using FixtureMesh.ModelStore.Storage;
using FixtureMesh.V1;
using Google.Protobuf;
using Google.Protobuf.WellKnownTypes;

namespace FixtureMesh.ModelStore.Listing;

/// <summary>A model in a listing, with what tells a joint from its aircraft.</summary>
internal static class ListedModels
{
    /// <summary>One model that cannot be read must not hide the others, so it gets an error.</summary>
    public static Model Describe(this ModelFolder folder, string modelId)
    {
        try
        {
            return folder.Find(modelId) is { } stored
                ? Of(stored, folder.StoreTimeOf(modelId))
                : new Model { ModelId = modelId, Error = $"the stored model {modelId} has been removed" };
        }
        catch (Exception failure) when (failure is StorageException or IOException or UnauthorizedAccessException)
        {
            string cause = failure is StorageException ? failure.Message : $"the stored model {modelId} cannot be read";
            return new Model { ModelId = modelId, Error = cause };
        }
    }

    private static Model Of(GetModelResponse stored, DateTime storeTime) => new(stored.Model)
    {
        JointId = Hashes.Of(stored.Joint.WithoutGaps().ToByteArray()),
        FirstSample = stored.Joint.Samples[0],
        GapSources = { stored.Joint.Measurements.Sources() },
        StoreTime = Timestamp.FromDateTime(storeTime),
        IsUnnamed = stored.Joint.GapsUsed().IsUnnamed(),
        HasMadeShims = stored.Joint.MadeShims.Count > 0,
        HasInsides = stored.Joint.Parts.Any(part => part.Inside is not null),
    };
}
