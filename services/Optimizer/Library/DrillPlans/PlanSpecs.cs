using FixtureMesh.Domain;
using FixtureMesh.Hosting.Calls;
using FixtureMesh.Optimizer.Runs;
using FixtureMesh.Search.DrillPlans;
using FixtureMesh.Search.Engine;
using FixtureMesh.Wire;

namespace FixtureMesh.Optimizer.DrillPlans;

/// <summary>Checks the request for a drill plan, and turns it into a search.</summary>
internal static class PlanSpecs
{
    private const string Pilots = "spec.drill_plan.pilots", Check = "spec.drill_plan.check";

    /// <summary>Fills in what follows from asking for a plan. Any other request stays as it is.</summary>
    public static void Complete(V1.RunSpec spec)
    {
        if (spec.DrillPlan is null && spec.Method != V1.RunLookups.PlanMethod)
            return;
        (spec.DrillPlan, spec.Criterion) = (spec.DrillPlan ?? new(), spec.Criterion ?? new());
        spec.Method = spec.Method.Length > 0 ? spec.Method : V1.RunLookups.PlanMethod;
        if (spec.Criterion.Objective == V1.Objective.Unspecified)
            spec.Criterion.Objective = V1.Objective.DrillingGap;
        foreach ((int index, V1.PlanStep step) in spec.DrillPlan.Check.Index().ToArray())
            spec.DrillPlan.Check[index] = new V1.PlanStep { Action = step.Action, Hole = step.Hole };
    }

    public static void CompleteFrom(V1.DrillPlanSpec? plan, V1.Joint joint)
    {
        if (plan is { Pilots.Count: 0, MinPilots: false })
            plan.Pilots.AddRange(joint.Holes.Where(hole => hole.Pilot).Select(hole => hole.Id));
    }

    public static void RequireWellFormed(V1.RunSpec spec)
    {
        (bool IsGiven, string Field)[] ofLayouts =
        [
            (spec.Method != V1.RunLookups.PlanMethod, "method"), (spec.MinFasteners, "min_fasteners"),
            (spec.Criterion.Objective != V1.Objective.DrillingGap, "criterion.objective"),
            (spec.Start.Count > 0, "start"), (spec.Steps != 0, "steps"), (spec.MaxSolves != 0, "max_solves"),
            (spec.After.Length > 0 || spec.Observed.Count > 0, "after"),
            (spec.InspectionPoints != 0, "inspection_points"),
        ];
        foreach ((bool isGiven, string field) in ofLayouts)
            Refusal.Unless(!isGiven, $"spec.{field}", "applies to a layout, and not to a drill plan");
        Refusal.Unless(spec.Fasteners >= 0, "spec.fasteners", "must not be negative");
        Refusal.Unless(
            spec.DrillPlan.Check.Count == 0 || !spec.DrillPlan.MinPilots,
            "spec.drill_plan.min_pilots",
            "cannot choose the pilots of a plan that is given");
        Refusal.Unless(
            spec.DrillPlan.Check.Count <= V1.Limits.PlanSteps, Check, $"may have up to {V1.Limits.PlanSteps:N0} steps");
    }

    public static PlanRequest ToRequest(V1.RunSpec spec, V1.Joint joint)
    {
        joint.RequirePlannable("spec.model_id");
        SearchRequest search = RunSpecs.ToRequest(new V1.RunSpec(spec) { Fasteners = 0, MinFasteners = true }, joint);
        Refusal.Unless(
            spec.DrillPlan.Pilots.Count > 0 || spec.DrillPlan.MinPilots,
            Pilots,
            "name the holes that exist at first, mark them in the holes' 'pilot' column, or ask for the fewest");
        Layout pilots = joint.ToLayout(spec.DrillPlan.Pilots, Pilots);
        PlanRules rules = WirePlans.RulesOf(search.Joint, search.Criterion, pilots) with
        {
            Required = search.Rules.Required,
            Forbidden = search.Rules.Forbidden,
            Spacing = search.Target.HoleRules.OfType<MinSpacing>().SingleOrDefault(),
            MostInPlace = spec.Fasteners > 0 ? spec.Fasteners : null,
        };
        RequirePossible(rules, joint);
        return new PlanRequest(search, rules)
        {
            SeeksFewestPilots = spec.DrillPlan.MinPilots,
            Given = spec.DrillPlan.Check.Count > 0 ? StepsOf(spec.DrillPlan.Check, joint) : null,
        };
    }

    private static void RequirePossible(PlanRules rules, V1.Joint joint)
    {
        Refusal.Unless(
            rules.ToDrill.Count > 0, "spec.criterion.drill_thrust", "every hole has a thrust of 0, so none is drilled");
        Refusal.Unless(
            !(rules.Required.Count > rules.MostInPlace),
            "spec.required",
            $"{rules.Required.Count} holes are required, but the kit has only {rules.MostInPlace} fasteners");
        if (rules.Required.Holes.Except(rules.ToDrill.Holes).Except(rules.Pilots.Holes).ToArray() is [int absent, ..])
        {
            throw Refusal.Invalid(
                "spec.required",
                $"hole {joint.Holes[absent].Id} is no pilot and has a thrust of 0, so it never exists");
        }
    }

    private static PlanStep[] StepsOf(IEnumerable<V1.PlanStep> given, V1.Joint joint)
    {
        var holes = new V1.HoleIndex(joint);
        PlanStep StepOf(V1.PlanStep step, int index)
        {
            Refusal.Unless(Enum.IsDefined((PlanAction)step.Action), Check, $"step {index + 1} has no known action");
            try
            {
                return new PlanStep((PlanAction)step.Action, holes.Find([step.Hole])[0]);
            }
            catch (FormatException unknown)
            {
                throw Refusal.Invalid(Check, $"step {index + 1}: {unknown.Message}");
            }
        }

        return [.. given.Select(StepOf)];
    }
}
