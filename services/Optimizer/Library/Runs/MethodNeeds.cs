using FixtureMesh.Search.Methods;
using FixtureMesh.V1;

namespace FixtureMesh.Optimizer.Runs;

/// <summary>What a request asks of its method.</summary>
public static class MethodNeeds
{
    public static Abilities Of(RunSpec spec, Joint joint) =>
        (spec.Criterion.Terms().Drills ? Abilities.Drilling : 0)
        | (joint.IsElastic() ? Abilities.Ordering : 0)
        | (joint.IsElastic() && spec.Steps > spec.Fasteners ? Abilities.Retightening : 0);
}
