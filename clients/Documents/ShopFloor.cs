using FixtureMesh.Sdk;
using FixtureMesh.V1;
using Grpc.Core;

namespace FixtureMesh.Documents;

/// <summary>
/// Nothing goes to the shop floor from a run that has not ended, or whose record or model is damaged.
/// </summary>
internal static class ShopFloor
{
    public static async Task<Joint> CheckedJointAsync(FixtureMeshClient client, Run run, CancellationToken cancellation)
    {
        if (run.Assessment.Verdict == RunVerdict.Unspecified)
            throw new RpcException(new Status(StatusCode.FailedPrecondition, $"run {run.RunId} has not ended"));
        GetModelResponse model =
            await client.Models.GetModelAsync(new() { ModelId = run.Spec.ModelId }, cancellationToken: cancellation);
        model.MatrixChecks.RequireSound();
        var check = new VerifyRunRequest { RunId = run.RunId, Options = RecordChecks.ForShopFloor(run) };
        (await client.Audit.VerifyRunAsync(check, cancellationToken: cancellation)).Verdict.RequireValid();
        return model.Joint;
    }
}
