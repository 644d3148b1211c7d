using FixtureMesh.Hosting.Calls;
using FixtureMesh.ModelStore.Storage;
using FixtureMesh.V1;

namespace FixtureMesh.ModelStore.Listing;

/// <summary>
/// Checks a request for a page of models or joints, and answers it. What is shown is read from the files.
/// </summary>
internal sealed class ModelLister(ModelFolder folder, ModelCatalog catalog) : BackgroundService
{
    private const string BadToken = "is not one that this service gave out";
    private const int MostErrors = 20;

    public ListModelsResponse ListModels(ListModelsRequest request, CancellationToken cancellation)
    {
        int size = Refusal.PageSize(request.PageSize);
        Refusal.Unless(request.PageToken.Length == 0 || Hashes.IsWellFormed(request.PageToken), "page_token", BadToken);
        Refusal.Unless(request.Aircraft.Length == 0 || request.JointId.Length > 0, "aircraft", "needs a joint_id");
        List<string> ids = IdsOf(request, size + 1, cancellation);
        return new ListModelsResponse
        {
            Models = { ids.Take(size).Select(folder.Describe) },
            NextPageToken = ids.Count > size ? ids[size - 1] : "",
        };
    }

    public ListJointsResponse ListJoints(ListJointsRequest request, CancellationToken cancellation)
    {
        int size = Refusal.PageSize(request.PageSize);
        uint skipped = 0;
        bool isToken = request.PageToken.Length == 0 || uint.TryParse(request.PageToken, out skipped);
        Refusal.Unless(isToken, "page_token", BadToken);

        var page = new ListJointsResponse { Errors = { skipped == 0 ? Errors(cancellation) : [] } };
        var joints = Ask(tables => tables.Joints(skipped, size + 1), cancellation);
        foreach ((long models, List<string> oldest) in joints.Take(size))
        {
            foreach (Model model in oldest.Select(folder.Describe))
            {
                if (model.Error.Length == 0)
                {
                    page.Joints.Add(new StoredJoint { Own = model, Models = models });
                    break;
                }

                page.Errors.Add(model.Error);
            }
        }

        page.NextPageToken = joints.Count > size ? $"{skipped + size}" : "";
        return page;
    }

    /// <summary>A server reads its folder at once, so that the first listing need not.</summary>
    protected override Task ExecuteAsync(CancellationToken stoppingToken) => Task.Run(() =>
    {
        try
        {
            Ask(tables => tables.IdsAfter("", 1), stoppingToken);
        }
        catch (Exception failure)
            when (failure is OperationCanceledException or IOException or UnauthorizedAccessException)
        {
            // The first listing tries again, and tells its caller.
        }
    }, CancellationToken.None);

    private List<string> IdsOf(ListModelsRequest request, int most, CancellationToken cancellation)
    {
        if (request.ModelId.Length > 0)
            return folder.Holds(Refusal.Hash(request.ModelId, "model_id")) ? [request.ModelId] : [];
        if (request.JointId.Length == 0)
            return Ask(tables => tables.IdsAfter(request.PageToken, most), cancellation);

        string jointId = Refusal.Hash(request.JointId, "joint_id");
        return Ask(tables => tables.IdsOfJoint(jointId, request.Aircraft, request.PageToken, most), cancellation);
    }

    /// <summary>A file may have been mended in its place, which does not change the folder.</summary>
    private List<string> Errors(CancellationToken cancellation) => Ask<string>(
        tables =>
        {
            List<Model> models = tables.IdsOfJoint("", "", "", MostErrors).ConvertAll(folder.Describe);
            models.FindAll(model => model.Error.Length == 0).ForEach(tables.Put);
            return [.. models.Select(model => model.Error).Where(error => error.Length > 0)];
        },
        cancellation);

    /// <summary>To list a store that is not there must not make one.</summary>
    private List<T> Ask<T>(Func<CatalogTables, List<T>> question, CancellationToken cancellation) =>
        Directory.Exists(folder.Root) ? catalog.Ask(question, cancellation) : [];
}
