using FixtureMesh.Domain;

namespace FixtureMesh.Mechanics.DrillPlans;

/// <summary>
/// A stage usually removes first, which needs the smallest kit. Where that would let go of the parts, the new fasteners
/// go in before the old ones come out, as far as the rules allow.
/// </summary>
internal static class HandOver
{
    public static PlanStep[] Apply(PlanStep[] steps, PlanRules rules, bool hasFloatingParts)
    {
        var holes = new HoleStates(rules);
        List<PlanStep> ordered = [];
        foreach (var stage in steps.Zip(steps.StageNumbers()).GroupBy(step => step.Second, step => step.First))
        {
            List<PlanStep> left = [.. stage];
            bool fastensFirst = hasFloatingParts || LeavesNoFastener(left, holes.InPlace.Count);
            bool MayGoInNow(PlanStep step) =>
                step.Action == PlanAction.Fasten && holes.FaultOf(step) == StepFaultKind.None;
            while (left.Count > 0)
            {
                int next = fastensFirst ? Math.Max(0, left.FindIndex(MayGoInNow)) : 0;
                holes.Take(left[next]);
                ordered.Add(left[next]);
                left.RemoveAt(next);
            }
        }

        return rules.AllowedPartOf(ordered).Length == steps.Length ? [.. ordered] : steps;
    }

    private static bool LeavesNoFastener(List<PlanStep> stage, int inPlace) =>
        stage.TakeWhile(step => step.Action == PlanAction.Remove).Count() == inPlace;
}
