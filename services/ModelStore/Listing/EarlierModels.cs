using System.Text;
using FixtureMesh.ModelStore.Storage;
using FixtureMesh.V1;
using Google.Protobuf;

namespace FixtureMesh.ModelStore.Listing;

/// <summary>Finds the model that a joint's own files gave before, if they now round a little differently.</summary>
internal sealed class EarlierModels(ModelFolder folder, ModelCatalog catalog, Likeness likeness)
{
    /// <summary>What was found for a joint, so that it is still found once that joint is also stored exactly.</summary>
    private readonly HashedFolder _found = folder.Subfolder("earlier");

    /// <summary>Null if the joint is to be stored as it is.</summary>
    public Model? Find(Joint prepared, CancellationToken cancellation)
    {
        // Releases 1.0 and 1.1 kept no records. Callers know the joint by that id, which stays unless there is a doubt
        // to record.
        Joint unrecorded = prepared.Clone();
        if (!prepared.Measurements.Warnings().Any())
            unrecorded.Measurements.Clear();
        if (folder.Holds(unrecorded))
            return catalog.Add(unrecorded);

        string key = Hashes.Of(prepared.ToByteArray());
        Model? found = CandidatesFor(prepared, key, cancellation)
            .Select(TryFind)
            .OfType<GetModelResponse>()
            .FirstOrDefault(stored =>
                likeness.AreAlike(stored.Joint, stored.Joint.Measurements.Count > 0 ? prepared : unrecorded))
            ?.Model;
        if (found is not null && _found.SizeOf(key) is null)
            _found.Add(Encoding.ASCII.GetBytes(found.ModelId), key);
        return found;
    }

    private List<string> CandidatesFor(Joint prepared, string key, CancellationToken cancellation)
    {
        if (Encoding.ASCII.GetString(_found.Read(key) ?? []) is string modelId && Hashes.IsWellFormed(modelId))
            return [modelId];
        return folder.Holds(prepared) || !folder.ModelIds().Any()
            ? []
            : catalog.Ask(tables => tables.FirstOfJointsNamed(prepared.Name, prepared.Samples[0]), cancellation);
    }

    private GetModelResponse? TryFind(string modelId)
    {
        try
        {
            return folder.Find(modelId);
        }
        catch (StorageException)
        {
            return null;
        }
    }
}
