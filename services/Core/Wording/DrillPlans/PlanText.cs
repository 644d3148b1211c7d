using FixtureMesh.V1;
using FixtureMesh.Wire;

namespace FixtureMesh.Wording;

/// <summary>A drill plan and its steps, for people.</summary>
public static class PlanText
{
    /// <summary>As in "18 fastenings in 5 stages, with up to 15 fasteners in place at once".</summary>
    public static string Effort(DrillPlan plan) =>
        plan.Stages == 0
            ? "the plan has no steps"
            : $"{Words.Count(plan.Fastenings, "fastening")} in {Words.Count(plan.Stages, "stage")}, "
                + $"with up to {Words.Count(plan.MostInPlace, "fastener")} in place at once";

    /// <summary>What a stage does with each action, in the order of its steps. Runs of one action are joined.</summary>
    public static IEnumerable<(PlanAction Action, string[] Holes)> Tasks(IEnumerable<PlanStep> stage)
    {
        List<(PlanAction Action, List<string> Holes)> tasks = [];
        foreach (PlanStep step in stage)
        {
            if (tasks.Count == 0 || tasks[^1].Action != step.Action)
                tasks.Add((step.Action, []));
            tasks[^1].Holes.Add(step.Hole);
        }

        return tasks.Select(task => (task.Action, task.Holes.ToArray()));
    }

    /// <summary>Empty unless holes are left undrilled.</summary>
    public static string Remedy(Run run) => run.DrillPlan switch
    {
        null or { Undrilled.Count: 0 } => "",
        _ when run.Spec.DrillPlan.Check.Count > 0 => "",
        { Pilots: [_, ..] pilots } when pilots.All(run.Spec.Forbidden.Contains) =>
            "no pilot may be fastened under the rules; allow a pilot, or make an allowed hole a pilot",
        { MorePilots: [_, ..] more } =>
            $"with {string.Join(", ", more)} as {(more.Count == 1 ? "a further pilot" : "further pilots")}, "
            + "a plan drills every hole"
            + (run.Spec.Uncertainty is null && run.Spec.HoldOut == 0 ? "" : " of the searched aircraft as measured"),
        _ when run.StopReason != StopReason.Completed => "the run ended before it had found pilots that would do",
        { } when run.Spec.Criterion.ToUncheckedCriterion().Limits.All is [_, ..] limits =>
            $"no further pilots were found that would do, with {string.Join(" and ", limits.Select(MeasureText.Of))}. "
            + "If that keeps the fasteners from closing the gap, search for shims, and plan with those as made",
        _ => "no further pilots were found that would do. Try a pressure foot, a lower thrust, stronger fasteners, "
            + "shims or fewer rules",
    };

    public static string Fault(StepFault fault, RunSpec spec)
    {
        string step = $"step {fault.Step:N0}", hole = fault.Hole;
        Criterion criterion = spec.Criterion ?? new();
        var gauge = new Gauge(criterion.Tolerance);
        return fault.Kind switch
        {
            StepFaultKind.GapOpen =>
                $"{step} drills {hole} through a gap of {gauge.Judged(fault.Figure, meets: false)}"
                + $" on {Words.Aircraft(fault.Sample)}, and the tolerance is {criterion.Tolerance} mm",
            StepFaultKind.OverALimit => $"{step}, at {hole}, leaves {OverALimit(fault, criterion)}",
            StepFaultKind.NoHoleYet => $"{step} fastens {hole}, which is no pilot and has not been drilled",
            StepFaultKind.Occupied => $"{step} needs {hole} to be free, but it holds a fastener",
            StepFaultKind.Empty => $"{step} removes a fastener from {hole}, which holds none",
            StepFaultKind.DrilledAlready => $"{step} drills {hole} a second time",
            StepFaultKind.NotToBeDrilled =>
                $"{step} drills {hole}, whose thrust of 0 says that it is not to be drilled",
            StepFaultKind.Forbidden => $"{step} fastens {hole}, which is forbidden",
            StepFaultKind.TooClose =>
                $"{step} fastens {hole}, less than {spec.MinSpacing} mm from the fastener in {fault.OtherHole}",
            StepFaultKind.KitEmpty =>
                $"{step} fastens {hole}, but the kit has only {Words.Count(spec.Fasteners, "fastener")}",
            StepFaultKind.PartFalls => $"{step} removes the fastener from {hole}, and a floating part then falls away",
            _ => $"the plan ends with no fastener in {hole}, which is required",
        };
    }

    private static string OverALimit(StepFault fault, Criterion criterion)
    {
        if (criterion.ToUncheckedCriterion().Limits.Leading is not { } limit)
            return "a load over its limit";
        string load = $"a {limit.Measure.Noun()} of {MeasureText.Load(limit, fault.Figure)}";
        string most =
            limit.Measure.Quantity == Domain.Quantity.Use ? "" : $", and the limit is {MeasureText.MostOf(limit)}";
        return $"{load} on {Words.Aircraft(fault.Sample)}{most}";
    }

    /// <summary>The doubt about a plan that lets go of the parts between two drillings.</summary>
    public static IEnumerable<string> LetGo(DrillPlan plan)
    {
        (int inPlace, int drilled) = (0, 0);
        foreach ((int index, PlanStep step) in plan.Steps.Index())
        {
            inPlace += step.Action switch { PlanAction.Fasten => 1, PlanAction.Remove => -1, _ => 0 };
            drilled += step.Action == PlanAction.Drill ? 1 : 0;
            if (step.Action == PlanAction.Remove && inPlace == 0 && drilled > 0 && drilled < plan.Drillings)
                return [$"after step {index + 1:N0} no fastener is in place, so the jig must keep the parts aligned"];
        }

        return [];
    }

    /// <summary>The doubt about holes that a plan leaves out because they have no thrust.</summary>
    public static string[] LeftOut(RunSpec spec, Joint joint)
    {
        string[] holes = [.. joint.Holes.Where(hole => spec.Criterion.ThrustAt(hole) == 0).Select(hole => hole.Id)];
        return spec.DrillPlan is null || holes.Length == 0
            ? []
            : [$"the plan does not drill the holes whose thrust is 0: {Words.Some(holes)}"];
    }
}
