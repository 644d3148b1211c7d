using FixtureMesh.Documents;
using FixtureMesh.Hosting;
using FixtureMesh.Hosting.Calls;
using FixtureMesh.Sdk;
using FixtureMesh.V1;

namespace FixtureMesh.Gateway.Routes;

/// <summary>What ExportRun sends, as plain downloads.</summary>
internal static class RunFiles
{
    private const string Table = "text/csv; charset=utf-8";

    /// <summary>By its name in the route. A download is saved under the run's id and the ending.</summary>
    public static Dictionary<string, (ExportFormat Format, string ContentType, string Ending)> ByName { get; } = new()
    {
        ["sheet.pdf"] = (ExportFormat.Sheet, "application/pdf", ".pdf"),
        ["instruction.csv"] = (ExportFormat.WorkInstruction, Table, ".csv"),
        ["shims.csv"] = (ExportFormat.ShimTable, Table, "-shims.csv"),
        ["shims.dxf"] = (ExportFormat.ShimOutlines, "image/vnd.dxf", "-shims.dxf"),
        ["report.html"] = (ExportFormat.Report, "text/html; charset=utf-8", ".html"),
        ["history.csv"] = (ExportFormat.Csv, Table, "-history.csv"),
        ["run.archive"] = (ExportFormat.Archive, "application/octet-stream", ".archive"),
    };

    /// <summary>The download that gives what an ExportRun asks for.</summary>
    public static string PathOf(ExportRunRequest request)
    {
        string name = ByName.Single(file => file.Value.Format == request.Format).Key;
        string paper = request.Paper == Paper.Letter ? "letter" : "a4";
        return $"/v1/runs/{Uri.EscapeDataString(request.RunId)}/files/{name}?paper={paper}";
    }

    public static async Task SendAsync(HttpContext http, FixtureMeshClient client)
    {
        (string runId, string name) = ($"{http.Request.RouteValues["run"]}", $"{http.Request.RouteValues["name"]}");
        CancellationToken cancellation = http.RequestAborted;
        if (!ByName.TryGetValue(name, out var file))
            throw Refusal.NotFound("name", $"must be one of {string.Join(", ", ByName.Keys)}");

        // Only a document needs the run's worst place, and so perhaps a solver.
        bool isDrawn = IRunDocuments.Includes(file.Format);
        Run run = isDrawn
            ? await client.AssessedRunAsync(runId, cancellation)
            : (await client.Runs.GetRunAsync(new() { RunId = runId }, cancellationToken: cancellation)).Run;
        var request = new ExportRunRequest { RunId = run.RunId, Format = file.Format, Paper = PaperOf(http.Request) };

        // The id that came back has passed the server's check, and so is safe in a header.
        IHeaderDictionary headers = http.Response.Headers;
        (headers.ContentType, headers.XContentTypeOptions) = (file.ContentType, "nosniff");
        headers.CacheControl = "no-store";
        headers.ContentDisposition = $"attachment; filename=\"{run.RunId}{file.Ending}\"";
        Stream body = http.Response.Body;
        if (isDrawn)
            await body.WriteAsync(await RunDocuments.DrawAsync(client, run, request, cancellation), cancellation);
        else
            await client.ExportFileAsync(request, body, cancellation);
    }

    private static Paper PaperOf(HttpRequest request) => $"{request.Query["paper"]}".ToLowerInvariant() switch
    {
        "" or "a4" or "paper_a4" => Paper.A4,
        "letter" or "paper_letter" => Paper.Letter,
        _ => throw Refusal.Invalid("paper", "must be a4 or letter"),
    };
}
