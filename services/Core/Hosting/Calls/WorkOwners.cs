using FixtureMesh.Hosting.Security;
using Grpc.Core;

namespace FixtureMesh.Hosting.Calls;

/// <summary>Names whom a solver call is for, so that runs and callers get equal shares of the threads.</summary>
public static class WorkOwners
{
    public const string Header = "fixturemesh-share";

    private const string Run = "run:";

    public static string OfRun(string runId) => Run + runId;

    public static string OfCaller(ServerCallContext context) =>
        "caller:" + Uri.EscapeDataString(Authentication.CallerOf(context.GetHttpContext()));

    /// <summary>The optimizer says whom it calls for. Any other call is its caller's own.</summary>
    public static string Of(ServerCallContext context) => context.RequestHeaders.GetValue(Header) ?? OfCaller(context);

    public static bool IsRun(string owner) => owner.StartsWith(Run, StringComparison.Ordinal);
}
