using FixtureMesh.V1;
using Google.Protobuf;
using Grpc.Core;

namespace FixtureMesh.Hosting.Calls;

/// <summary>
/// Release 1.1 ignores the fields that it does not know, and could then say PASS to another question. So a request that
/// uses those must come in a field that 1.1 lacks. Any request that works here is then either understood there or
/// refused, and a later release can rely on the same.
/// </summary>
public static class StrictRequests
{
    /// <summary>Leaves the request with its spec in <see cref="StartRunRequest.Spec"/>.</summary>
    public static void Unwrap(this StartRunRequest request, ServerCallContext context)
    {
        Check(request, "spec", request.Spec, request.StrictSpec, request.Spec.IsMisreadByRelease11(), context);
        (request.Spec, request.StrictSpec) = (request.StrictSpec ?? request.Spec, null);
    }

    /// <summary>Leaves the request with its joint in <see cref="CreateModelRequest.Joint"/>.</summary>
    public static void Unwrap(this CreateModelRequest request, ServerCallContext context)
    {
        request.Check(context);
        (request.Joint, request.StrictJoint) = (request.StrictJoint ?? request.Joint, null);
    }

    public static void Check(this CreateModelRequest request, ServerCallContext context) => Check(
        request, "joint", request.Joint, request.StrictJoint, request.Joint?.IsMisreadByRelease11() == true, context);

    private static void Check(
        IMessage request, string field, IMessage? plain, IMessage? strict, bool isMisread, ServerCallContext context)
    {
        Refusal.Unless(plain is null || strict is null, field, $"give either this or strict_{field}");
        Refusal.Unless(
            !isMisread, field, $"has a feature that a server of release 1.1 would ignore; send it as strict_{field}");
        if (strict is null)
            return;
        UnknownFields.RequireNone(context);
        IMessage known = request.Descriptor.Parser.WithDiscardUnknownFields(true).ParseFrom(request.ToByteArray());
        Refusal.Unless(
            known.CalculateSize() == request.CalculateSize(),
            $"strict_{field}",
            "the request has a field that this server does not know; upgrade the server");
    }
}
