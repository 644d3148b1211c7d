using FixtureMesh.Domain;
using FixtureMesh.Wire;
using static FixtureMesh.V1.RunLookups;

namespace FixtureMesh.Optimizer.DrillPlans;

/// <summary>A drill plan as callers see it.</summary>
internal static class PlanViews
{
    /// <summary>Null if the run has none.</summary>
    public static V1.DrillPlan? Of(V1.RunStarted started, V1.Progress? progress, V1.PlanFindings? found = null)
    {
        if (progress?.DrillPlan is not { } plan)
            return null;
        PlanStep[] steps = plan.Steps.ToUncheckedSteps();
        Criterion criterion = (started.Spec?.Criterion).ToUncheckedCriterion();
        int[] stages = steps.StageNumbers();
        V1.PlanStep ViewOf(PlanStep step, int index)
        {
            string hole = started.HoleIdsOf([step.Hole]).Single();
            var view = new V1.PlanStep { Action = (V1.PlanAction)step.Action, Hole = hole, Stage = stages[index] };
            if (step.Drills && index < found?.Gaps.Count)
                (view.Gap, view.OverTolerance) = (found.Gaps[index], criterion.IsOpen(found.Gaps[index]));
            return view;
        }

        return new V1.DrillPlan
        {
            Steps = { steps.Select(ViewOf) },
            Pilots = { started.HoleIdsOf(plan.Pilots) },
            Undrilled = { started.HoleIdsOf(plan.Undrilled) },
            MorePilots = { started.HoleIdsOf(found?.MorePilots) },
            Fastenings = steps.CountOf(PlanAction.Fasten),
            Drillings = steps.CountOf(PlanAction.Drill),
            Stages = stages.LastOrDefault(),
            MostInPlace = steps.MostInPlace(),
            Measures = plan.Measures,
            Fault = found?.Fault ?? plan.Fault,
            Worst = found?.Worst ?? plan.Worst,
        };
    }

    /// <summary>Whether the plan is whole and keeps the rules, on the samples that the search saw.</summary>
    public static bool IsWhole(V1.Progress progress) =>
        progress.DrillPlan is null or { Fault: null, Undrilled.Count: 0 };
}
