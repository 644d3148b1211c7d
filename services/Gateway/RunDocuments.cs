using FixtureMesh.Documents;
using FixtureMesh.Documents.Sheets;
using FixtureMesh.Documents.Shims;
using FixtureMesh.Hosting;
using FixtureMesh.Hosting.Calls;
using FixtureMesh.Sdk;
using FixtureMesh.V1;
using FixtureMesh.Web.Reports;
using Grpc.Core;

namespace FixtureMesh.Gateway;

/// <summary>Draws a sheet, a report or shims for a caller of the API, as the tool draws its own.</summary>
internal sealed class RunDocuments : IRunDocuments
{
    public async Task<byte[]> WriteAsync(ExportRunRequest request, HttpContext http)
    {
        using FixtureMeshClient client = Caller.ClientOf(http);
        Run run = await client.AssessedRunAsync(request.RunId, http.RequestAborted);
        return await DrawAsync(client, run, request, http.RequestAborted);
    }

    /// <summary>The document is whole before any of it is sent, so a failure can still be answered.</summary>
    public static async Task<byte[]> DrawAsync(
        FixtureMeshClient client, Run run, ExportRunRequest request, CancellationToken cancellation)
    {
        using var whole = new MemoryStream();
        if (request.Format == ExportFormat.Report)
            await RunReporter.WriteAsync(client, run, whole, cancellation);
        else if (run.State is RunState.Queued or RunState.Running)
            throw Refusal.Of(StatusCode.FailedPrecondition, "run_id", $"run {run.RunId} has not ended");
        else if (request.Format == ExportFormat.Sheet)
            await FitterSheet.WriteAsync(client, run, request.Paper, whole, cancellation);
        else
            await RunShims.WriteAsync(client, run, request.Format, whole, cancellation);
        return whole.ToArray();
    }
}
