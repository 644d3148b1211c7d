using FixtureMesh.V1;
using Grpc.Core;

namespace FixtureMesh.Cli;

/// <summary>Release 1.0 passes over the fields that it does not know, and answers another question.</summary>
internal static class OldServers
{
    public static void RequireUnderstood(Measures measures, Joint joint, bool isDrilled)
    {
        if ((joint.IsElastic() && !measures.HasPeakContactForce) || (isDrilled && !measures.HasMaxDrillingGap))
        {
            throw new RpcException(new Status(
                StatusCode.Unimplemented, "this server is too old for elastic fasteners and the drilling gap"));
        }
    }
}
