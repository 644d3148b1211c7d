using FixtureMesh.Hosting.Calls;
using FixtureMesh.V1;

namespace FixtureMesh.Optimizer.Shims;

/// <summary>Checks a request to search for shims.</summary>
internal static class ShimSpecs
{
    private const string AsMade = "give the shims back as they were made";

    /// <summary>A check force asks for the least shims, unless the request names another objective.</summary>
    public static void Complete(RunSpec spec)
    {
        if (spec is { DrillPlan: null, Criterion: { CheckForce: > 0, Objective: Objective.Unspecified } })
            spec.Criterion.Objective = Objective.ShimShare;
    }

    public static void RequireWellFormed(RunSpec spec)
    {
        if (!spec.Criterion.Shims())
            return;
        Refusal.Unless(
            spec.DrillPlan is null,
            "spec.criterion.check_force",
            $"does not apply to a drill plan. Find the shims first, {AsMade}, and plan with those");
        Refusal.Unless(
            spec.Criterion.Objective == Objective.ShimShare,
            "spec.criterion.objective",
            $"must be the shim share in a search for shims. For another, first {AsMade}");
        Refusal.Unless(
            !spec.MinFasteners,
            "spec.min_fasteners",
            "does not apply to shims, since enough shim closes a gap with no fastener at all; give the number");
        Refusal.Unless(spec.Steps == 0, "spec.steps", $"does not apply to a search for shims. First {AsMade}");
        Refusal.Unless(
            spec.Uncertainty is null && spec.After.Length == 0,
            "spec.uncertainty",
            "a search for shims takes the gap as it was measured, so set the errors aside for it. To allow for them "
                + $"afterwards, solve its layout with its check force, or {AsMade}");
    }
}
