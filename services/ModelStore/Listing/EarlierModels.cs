using FixtureMesh.ModelStore.Storage;
using FixtureMesh.V1;

namespace FixtureMesh.ModelStore.Listing;

/// <summary>Finds the model that a joint's own files gave before, if they now round a little differently.</summary>
internal sealed class EarlierModels(ModelFolder folder, ModelCatalog catalog, Likeness likeness)
{
    /// <summary>Null if the joint is stored as it is, or no model is like it.</summary>
    public Model? Find(Joint prepared, CancellationToken cancellation)
    {
        if (folder.Holds(prepared) || !folder.ModelIds().Any())
            return null;

        // Those releases kept no records, which do not matter unless there is a doubt in them.
        Joint unrecorded = prepared.Clone();
        if (!prepared.Measurements.Warnings().Any())
            unrecorded.Measurements.Clear();
        return catalog.Ask(tables => tables.FirstOfJointsNamed(prepared.Name, prepared.Samples[0]), cancellation)
            .Select(TryFind)
            .OfType<GetModelResponse>()
            .FirstOrDefault(stored =>
                likeness.AreAlike(stored.Joint, stored.Joint.Measurements.Count > 0 ? prepared : unrecorded))
            ?.Model;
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
