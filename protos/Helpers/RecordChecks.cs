using Grpc.Core;

namespace FixtureMesh.V1;

/// <summary>What a run must pass before its layout goes to the shop floor.</summary>
public static class RecordChecks
{
    /// <summary>The receipt ties the check to the run that the caller has read.</summary>
    public static VerifyOptions ForShopFloor(Run run) => new() { ResultOnly = true, HeadHash = run.HeadHash };

    /// <exception cref="RpcException">DATA_LOSS if the record is not intact.</exception>
    public static void RequireValid(this Verdict integrity)
    {
        if (integrity.Valid)
            return;
        string cause = $"run {integrity.RunId} does not verify, so it gets no sheet and no work instruction: ";
        throw new RpcException(new Status(StatusCode.DataLoss, cause + integrity.Problem));
    }
}
