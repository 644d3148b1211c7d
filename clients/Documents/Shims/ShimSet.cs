using FixtureMesh.Sdk;
using FixtureMesh.V1;
using Grpc.Core;

namespace FixtureMesh.Documents.Shims;

/// <summary>The shims of each aircraft of a joint, in pieces.</summary>
/// <param name="CheckForce">The one that they come from. 0 if they are the joint's shims as made.</param>
internal sealed record ShimSet(Joint Joint, IReadOnlyList<AircraftShims> Aircraft, double CheckForce)
{
    public Interface[] Interfaces { get; } = new JointStack(Joint).Interfaces;

    public string Title => (CheckForce > 0, Joint.MadeShims.Count > 0) switch
    {
        (true, true) => "Shims to make, beside those that are made already",
        (true, false) => "Shims to make",
        _ => "Shims as made",
    };

    /// <summary>Returns null if the request has no check force, and the joint has no shims as made.</summary>
    public static async Task<ShimSet?> FindAsync(
        FixtureMeshClient client, FindShimsRequest request, Joint joint, CancellationToken cancellation)
    {
        if (request.Criterion.CheckForce == 0 && joint.MadeShims.Count == 0)
            return null;
        using var call = client.Solver.FindShims(request, cancellationToken: cancellation);
        IAsyncEnumerable<AircraftShims> found = call.ResponseStream.ReadAllAsync(cancellation).Select(own => own.Shims);
        return new ShimSet(joint, await found.ToListAsync(cancellation), request.Criterion.CheckForce);
    }

    /// <summary>Those of a run's result. Null if it has none.</summary>
    public static async Task<ShimSet?> OfAsync(
        FixtureMeshClient client, Run run, Joint joint, CancellationToken cancellation)
    {
        var request = new FindShimsRequest
        {
            ModelId = run.Spec.ModelId,
            Layout = run.LayoutOn(joint),
            Criterion = run.CriterionOfResult(),
        };
        return run.JudgedMeasures() is null ? null : await FindAsync(client, request, joint, cancellation);
    }

    public (string Upper, string Lower) PartsOf(ShimPiece piece)
    {
        Interface face = Interfaces[piece.InterfaceIndex];
        return (Joint.Parts[face.Upper].Name, Joint.Parts[face.Lower].Name);
    }

    public IEnumerable<string> HolesOf(ShimPiece piece) => piece.Holes.Select(hole => Joint.Holes[hole].Id);

    public Node ThickestNodeOf(ShimPiece piece) =>
        Joint.Nodes[piece.Nodes.Zip(piece.Thicknesses).MaxBy(at => at.Second).First];
}
