using System.Runtime.CompilerServices;
using FixtureMesh.Documents;
using FixtureMesh.Sdk;
using FixtureMesh.V1;

namespace FixtureMesh.Cli;

/// <summary>Reads a listing page after page.</summary>
internal static class Listings
{
    private const int PageSize = 200;

    public static async IAsyncEnumerable<Model> AllModelsAsync(
        this FixtureMeshClient client, ListModelsRequest request,
        [EnumeratorCancellation] CancellationToken cancellation)
    {
        request.PageSize = PageSize;
        do
        {
            ListModelsResponse page = await client.Models.ListModelsAsync(request, cancellationToken: cancellation);
            foreach (Model model in page.Models)
                yield return model;
            request.PageToken = page.NextPageToken;
        }
        while (request.PageToken.Length > 0);
    }

    public static async IAsyncEnumerable<StoredJoint> AllJointsAsync(
        this FixtureMeshClient client, [EnumeratorCancellation] CancellationToken cancellation)
    {
        var request = new ListJointsRequest { PageSize = PageSize };
        do
        {
            ListJointsResponse page = await client.Models.ListJointsAsync(request, cancellationToken: cancellation);
            foreach (StoredJoint joint in page.Joints)
                yield return joint;
            request.PageToken = page.NextPageToken;
        }
        while (request.PageToken.Length > 0);
    }

    public static async IAsyncEnumerable<Run> AllRunsAsync(
        this FixtureMeshClient client, ListRunsRequest request, long limit,
        [EnumeratorCancellation] CancellationToken cancellation)
    {
        // Release 1.0 ignores every filter but the query, so they are applied here too.
        var filter = new RunFilter(request);
        do
        {
            request.PageSize = (int)Math.Min(PageSize, limit);
            ListRunsResponse page = await client.Runs.ListRunsAsync(request, cancellationToken: cancellation);
            Run[] kept = [.. page.Runs.Select(run => run.Assessed()).Where(filter.Keeps)];
            foreach (Run run in kept)
                yield return run;
            (request.PageToken, limit) = (page.NextPageToken, limit - kept.Length);
        }
        while (request.PageToken.Length > 0 && limit > 0);
    }
}
