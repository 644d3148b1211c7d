using Grpc.Core;

namespace FixtureMesh.V1;

/// <summary>What a failed call means for its caller.</summary>
static partial class CallFailures
{
    /// <summary>
    /// Whether a call that failed may succeed if it is repeated. A connection that breaks in mid-call shows as INTERNAL
    /// or CANCELLED, with the transport's own exception inside.
    /// </summary>
    public static bool MayPass(this RpcException failure) =>
        failure.StatusCode is StatusCode.Unavailable or StatusCode.ResourceExhausted or StatusCode.DeadlineExceeded or StatusCode.Cancelled
        || failure.Status.DebugException is HttpRequestException or IOException;

    /// <summary>Whether the peer gave no answer of its own, or said that it is not serving.</summary>
    public static bool IsOutage(this RpcException failure) =>
        failure.MayPass() && failure.StatusCode != StatusCode.ResourceExhausted;

    /// <summary>Why a call failed, without the wrapping of the layers between.</summary>
    public static string Cause(this RpcException failure) => failure.Status.DebugException?.GetBaseException() switch
    {
        OperationCanceledException or TimeoutException => "it does not answer",
        Exception cause => cause.Message,
        null => failure.Status.Detail.Length > 0 ? failure.Status.Detail : "it does not answer",
    };
}
