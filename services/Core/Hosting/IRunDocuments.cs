using FixtureMesh.V1;
using Microsoft.AspNetCore.Http;

namespace FixtureMesh.Hosting;

/// <summary>The formats of ExportRun that are drawn. The optimizer asks for them, and the gateway gives them.</summary>
public interface IRunDocuments
{
    static bool Includes(ExportFormat format) =>
        format is ExportFormat.Sheet or ExportFormat.Report or ExportFormat.ShimTable or ExportFormat.ShimOutlines;

    /// <param name="http">The request that is being served, whose token is used.</param>
    Task<byte[]> WriteAsync(ExportRunRequest request, HttpContext http);
}
