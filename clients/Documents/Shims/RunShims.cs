using System.Text;
using FixtureMesh.Sdk;
using FixtureMesh.V1;
using FixtureMesh.Wording;
using Grpc.Core;

namespace FixtureMesh.Documents.Shims;

/// <summary>The files from which a run's shims are made.</summary>
internal static class RunShims
{
    /// <param name="format">The table or the outlines.</param>
    public static async Task WriteAsync(
        FixtureMeshClient client, Run run, ExportFormat format, Stream file, CancellationToken cancellation)
    {
        Joint joint = await ShopFloor.CheckedJointAsync(client, run, cancellation);
        ShimSet shims = await ShimSet.OfAsync(client, run, joint, cancellation)
            ?? throw new RpcException(new Status(StatusCode.FailedPrecondition, $"run {run.RunId} has no shims"));
        string verdict = run.Assessment.Word();
        string text = format == ExportFormat.ShimTable ? ShimTable.Of(shims, verdict) : ShimOutlines.Of(shims, verdict);
        await file.WriteAsync(Encoding.UTF8.GetBytes(text), cancellation);
    }
}
