using FixtureMesh.Search.Methods;
using FixtureMesh.V1;
using FixtureMesh.Wire;

namespace FixtureMesh.Optimizer.Runs;

/// <summary>What a request asks of its method.</summary>
public static class MethodNeeds
{
    public static Abilities Of(RunSpec spec, Joint joint)
    {
        bool isJudgedAtRest = spec.Criterion.ToUncheckedCriterion().Objective.IsJudgedAtRest;
        bool hasOrder = joint.ToFastenerKind().HasOrder;
        return (isJudgedAtRest ? 0 : Abilities.Drilling)
            | (spec.ToUncheckedAssurance() is null ? 0 : Abilities.Uncertainty)
            | (spec.Criterion.Shims() ? Abilities.Shimming : 0)
            | (hasOrder ? Abilities.Ordering : 0)
            | (hasOrder && spec.Steps > spec.Fasteners ? Abilities.Retightening : 0);
    }
}
