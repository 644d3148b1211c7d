using FixtureMesh.Documents.Sheets;
using FixtureMesh.Hosting.Calls;
using FixtureMesh.Sdk;
using FixtureMesh.V1;
using FixtureMesh.Web.Reports;
using Microsoft.AspNetCore.Http;

namespace FixtureMesh.Web.Routes;

/// <summary>A run's files, as plain downloads.</summary>
internal static class RunFiles
{
    private static readonly Dictionary<string, string> ContentTypes = new()
    {
        ["sheet.pdf"] = "application/pdf",
        ["instruction.csv"] = "text/csv; charset=utf-8",
        ["report.html"] = "text/html; charset=utf-8",
        ["run.archive"] = "application/octet-stream",
    };

    public static async Task SendAsync(HttpContext http, FixtureMeshClient client)
    {
        (string runId, string name) = ($"{http.Request.RouteValues["run"]}", $"{http.Request.RouteValues["name"]}");
        CancellationToken cancellation = http.RequestAborted;
        if (!ContentTypes.TryGetValue(name, out string? type))
            throw Refusal.NotFound("name", $"must be one of {string.Join(", ", ContentTypes.Keys)}");

        bool isExported = name is "instruction.csv" or "run.archive";
        var request = new GetRunRequest { RunId = runId, LocateWorst = !isExported };

        // The id that comes back has passed the server's check, and so is safe in a header.
        Run run = (await client.Runs.GetRunAsync(request, cancellationToken: cancellation)).Run;
        IHeaderDictionary headers = http.Response.Headers;
        (headers.ContentType, headers.XContentTypeOptions, headers.CacheControl) = (type, "nosniff", "no-store");
        headers.ContentDisposition = $"attachment; filename=\"{run.RunId}{Path.GetExtension(name)}\"";
        if (isExported)
        {
            ExportFormat format = name == "run.archive" ? ExportFormat.Archive : ExportFormat.WorkInstruction;
            await client.ExportAsync(runId, format, http.Response.Body, cancellation);
            return;
        }

        // These two are written without waiting, which the response does not allow.
        using var whole = new MemoryStream();
        if (name == "sheet.pdf")
            await FitterSheet.WriteAsync(client, run, PaperOf(http.Request), whole, cancellation);
        else
            await RunReporter.WriteAsync(client, run, whole, cancellation);
        (headers.ContentLength, whole.Position) = (whole.Length, 0);
        await whole.CopyToAsync(http.Response.Body, cancellation);
    }

    private static Paper PaperOf(HttpRequest request) => $"{request.Query["paper"]}".ToLowerInvariant() switch
    {
        "" or "a4" => Paper.A4,
        "letter" => Paper.Letter,
        _ => throw Refusal.Invalid("paper", "must be a4 or letter"),
    };
}
