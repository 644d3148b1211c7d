using FixtureMesh.Formats.Shims;
using FixtureMesh.Gateway.Routes;
using FixtureMesh.Hosting.Calls;
using FixtureMesh.Sdk;
using FixtureMesh.V1;

namespace FixtureMesh.Gateway.Uploads;

/// <summary>Gives a stored model the shims of an uploaded table, as --made-shims does.</summary>
internal static class ShimUpload
{
    private const string Field = "shims";

    public static async Task ServeAsync(HttpContext http, FixtureMeshClient client)
    {
        await UploadedFiles.RequireSubmitterAsync(client, http.RequestAborted);
        GetModelResponse stored = await StoredJoints.ModelOfAsync(http, client);
        using var files = new UploadedFiles(http, Field);
        await files.ReceiveAsync("one table of shims", sent => NameOf(sent, files));
        MadeShim[] shims = await files.ReadAsync(() => MadeShimTable.Read(files.Names[0], stored.Joint));
        var request = new PlaceShimsRequest { ModelId = stored.Model.ModelId, MadeShims = { shims } };
        Model model = (await client.Models.PlaceShimsAsync(request, cancellationToken: http.RequestAborted)).Model;
        await StoredJoints.SendCheckAsync(http, client, model.ModelId);
    }

    private static string NameOf(string sent, UploadedFiles files)
    {
        Refusal.Unless(files.Names.Count == 0, Field, "must be one table");
        return UploadedFiles.LabelOf(sent, Field);
    }
}
