using FixtureMesh.V1;
using Google.Protobuf;
using Google.Protobuf.WellKnownTypes;

namespace FixtureMesh.ModelStore;

/// <summary>A model in a listing, with what tells a joint from its aircraft.</summary>
internal static class ListedModels
{
    public static Model Of(GetModelResponse stored, DateTime storeTime)
    {
        return new Model(stored.Model)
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
}
