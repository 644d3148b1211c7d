namespace FixtureMesh.V1;

/// <summary>What a joint or a request has that release 1.1 lacks.</summary>
static partial class NewerFeatures
{
    public static bool IsFloating(this Part part) => part.Floating || part.HasFreeComplianceArrayId;

    public static bool HasHierarchies(this Joint joint) => joint.Parts.Any(part => part.Hierarchy is not null);

    /// <summary>A solver of release 1.1 would leave these out, and give other gaps.</summary>
    public static bool HasFeetOrShims(this Joint joint) =>
        joint.MadeShims.Count > 0 || joint.Holes.Any(hole => hole.FootDiameter > 0);

    /// <summary>Whether release 1.1 would give other gaps or another verdict, with nothing to show that.</summary>
    public static bool IsMisreadByRelease11(this Joint joint) =>
        joint.MeasuredWith.Count > 0 || joint.Uncertainty is not null || joint.HasFeetOrShims()
        || joint.Parts.Any(part => part.IsFloating() || part.MaxStrain > 0) || joint.HasHierarchies();

    /// <summary>Whether it asks about strain, pressure or shims, which release 1.1 would pass over.</summary>
    public static bool ProtectsTheParts(this Criterion? criterion) =>
        criterion.WantsInsides() || criterion.Shims() || criterion?.MaxPressure > 0;

    /// <summary>Whether it asks for something that release 1.1 would pass over, and could give a false PASS.</summary>
    public static bool IsMisreadByRelease11(this RunSpec? spec) =>
        spec is { Uncertainty: not null } or { DrillPlan: not null } or { Criterion.PressureFoot: > 0 }
            or { Allowed.Count: > 0 } or { After.Length: > 0 } or { Template: not null }
        || spec?.Criterion.ProtectsTheParts() == true;

    /// <summary>The request, in a form that an older server refuses, if one would misread it.</summary>
    public static StartRunRequest ForSending(this StartRunRequest request) => request.Spec.IsMisreadByRelease11()
        ? new StartRunRequest(request) { StrictSpec = request.Spec, Spec = null }
        : request;

    /// <inheritdoc cref="ForSending(StartRunRequest)"/>
    public static CreateModelRequest ForSending(this CreateModelRequest request) =>
        request.Joint?.IsMisreadByRelease11() == true
            ? new CreateModelRequest(request) { StrictJoint = request.Joint, Joint = null }
            : request;

    /// <summary>Whether either has something that a solver of release 1.1 would pass over.</summary>
    public static bool NeedsProtectionKnown(this Criterion? criterion, Joint joint) =>
        criterion.ProtectsTheParts() || joint.HasFeetOrShims();

    public static bool WantsInsides(this Criterion? criterion) =>
        criterion is { Strain: true } or { MaxStrain: > 0 } or { PartMaxStrain.Count: > 0 };

    public static bool Shims(this Criterion? criterion) =>
        criterion is { CheckForce: > 0 } or { Objective: Objective.ShimShare };
}
