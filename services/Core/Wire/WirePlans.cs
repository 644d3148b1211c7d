using FixtureMesh.Domain;
using FixtureMesh.Hosting.Calls;
using FixtureMesh.Mechanics.DrillPlans;
using FixtureMesh.Mechanics.Joints;

namespace FixtureMesh.Wire;

/// <summary>Converts and checks the steps of drill plans, and the solver's calls about them.</summary>
public static class WirePlans
{
    public static V1.PlanSteps ToWire(this IReadOnlyList<PlanStep> steps) => new()
    {
        Actions = { steps.Select(step => (V1.PlanAction)step.Action) },
        Holes = { steps.Select(step => step.Hole) },
    };

    public static PlanStep[] ToUncheckedSteps(this V1.PlanSteps? steps) => steps is null
        ? []
        : [.. steps.Actions.Zip(steps.Holes, (action, hole) => new PlanStep((PlanAction)action, hole))];

    /// <summary>Whether each has a known action and one of so many holes.</summary>
    public static bool AreSteps(this V1.PlanSteps? steps, int holes) => steps is null
        || (steps.Actions.Count == steps.Holes.Count && steps.Holes.Count <= V1.Limits.PlanSteps
            && steps.Actions.All(action => Enum.IsDefined((PlanAction)action))
            && steps.Holes.All(hole => (uint)hole < holes));

    /// <summary>Refuses steps that the rules do not allow.</summary>
    public static PlanStep[] ToSteps(this V1.PlanSteps? given, PlanRules rules, string field)
    {
        Refusal.Unless(
            given.AreSteps(rules.Holes),
            field,
            $"must be up to {V1.Limits.PlanSteps:N0} actions, each with a hole's index");
        PlanStep[] steps = given.ToUncheckedSteps();
        return rules.FirstFaultOf(steps) is { Kind: not StepFaultKind.RequiredFree } fault
            ? throw Refusal.Invalid(field, $"step {fault.Step + 1} is not allowed: {V1.Names.Of(fault.Kind.ToWire())}")
            : steps;
    }

    public static V1.StepFaultKind ToWire(this StepFaultKind kind) => (V1.StepFaultKind)kind;

    public static V1.StepFault? ToWire(this StepFault? fault, V1.Joint joint) => fault is null ? null : new()
    {
        Step = fault.Step + 1,
        Kind = fault.Kind.ToWire(),
        Hole = joint.Holes[fault.Hole].Id,
        Figure = fault.Solved?.Figure ?? 0,
        Sample = fault.Solved is (_, int sample) ? joint.Samples[sample] : "",
        OtherHole = fault.OtherHole is int other ? joint.Holes[other].Id : "",
    };

    public static V1.PlanStretch ToWire(this PlanStretch stretch) => new()
    {
        Steps = stretch.Steps.ToWire(),
        NewPilots = { stretch.NewPilots },
        GivenUp = { stretch.GivenUp },
        Solves = stretch.Solves,
    };

    public static PlanStretch ToStretch(this V1.PlanStretch stretch) =>
        new(stretch.Steps.ToUncheckedSteps(), [.. stretch.NewPilots], [.. stretch.GivenUp], stretch.Solves);

    public static V1.WalkedAircraft ToWire(this WalkedAircraft walked) =>
        new() { Sample = walked.Sample, Measures = walked.Measures.ToWire(), Figures = { walked.Figures } };

    public static WalkedAircraft ToWalked(this V1.WalkedAircraft walked) =>
        new(walked.Sample, walked.Measures.ToMeasures(), [.. walked.Figures]);

    public static V1.PlanTask ToWire(this PlanTask task) => new()
    {
        Steps = task.Steps.ToWire(),
        Criterion = task.Criterion.ToWire(),
        Samples = { task.Samples },
        Draws = task.Draws?.ToWire(),
        Pilots = { task.Rules.Pilots.Holes },
        Required = { task.Rules.Required.Holes },
        Forbidden = { task.Rules.Forbidden.Holes },
        MinSpacing = task.Rules.Spacing?.Spacing ?? 0,
        MostInPlace = task.Rules.MostInPlace ?? 0,
        Margins = { task.Margins },
    };

    /// <summary>The rules of a joint on which nothing but its thrusts and some pilots are given.</summary>
    public static PlanRules RulesOf(JointShape shape, Criterion criterion, Layout pilots)
    {
        double thrust = ((Drill)criterion.LoadCase).Thrust;
        IEnumerable<int> toDrill =
            from hole in shape.Holes.Index() where (hole.Item.Tooling.Thrust ?? thrust) > 0 select hole.Index;
        return new PlanRules(shape.Holes.Length, new HoleSet(toDrill), pilots);
    }

    public static void RequirePlannable(this V1.Joint joint, string field) => Refusal.Unless(
        joint.MeasuredWith.Count == 0,
        field,
        "a drill plan needs gaps that were measured with no fastener in place. It takes each fastener out to drill "
        + "that hole, and these gaps do not show how the parts then spring back");
}
