using FixtureMesh.Domain;
using FixtureMesh.Search.DrillPlans;
using FixtureMesh.Wire;

namespace FixtureMesh.Optimizer.DrillPlans;

/// <summary>
/// The stored form of a plan's iterations. A fault names its hole and its sample, and so needs the joint.
/// </summary>
internal sealed class PlanEventForms(V1.Joint joint)
{
    private readonly List<string> _holes = [.. joint.Holes.Select(hole => hole.Id)];

    public V1.RunEvent ToEvent(PlanIteration iteration) => new()
    {
        Progress = ToWire(iteration.Progress),
        PlanTried = new V1.PlanTried
        {
            Phase = iteration.Phase,
            Reason = iteration.Reason,
            Stretch = iteration.Stretch?.ToWire(),
            Scored = ToWire(iteration.Scored),
            TriesMorePilots = iteration.TriesMorePilots,
        },
    };

    public PlanIteration ToIteration(V1.RunEvent happened) =>
        new(happened.PlanTried.Phase, happened.PlanTried.Reason, ToProgress(happened.Progress))
        {
            Stretch = happened.PlanTried.Stretch?.ToStretch(),
            Scored = ToPlan(happened.PlanTried.Scored),
            TriesMorePilots = happened.PlanTried.TriesMorePilots,
        };

    public V1.Progress ToWire(PlanProgress progress) => new()
    {
        Iterations = progress.Iterations,
        Solves = progress.Solves,
        ElapsedSeconds = progress.Elapsed.TotalSeconds,
        MethodVersion = progress.MethodVersion,
        DrillPlan = ToWire(progress.Best),
    };

    public PlanProgress ToProgress(V1.Progress? progress) => progress is null
        ? new(0, 0, TimeSpan.Zero, null, 0)
        : new(
            progress.Iterations,
            progress.Solves,
            TimeSpan.FromSeconds(progress.ElapsedSeconds),
            ToPlan(progress.DrillPlan),
            progress.MethodVersion);

    public V1.PlanStanding? ToWire(ScoredPlan? plan) => plan is null ? null : new()
    {
        Steps = plan.Steps.ToWire(),
        Pilots = { plan.Pilots.Holes },
        Undrilled = { plan.Undrilled },
        Measures = plan.Measures.ToWire(),
        Fault = plan.Fault.ToWire(joint),
        Worst = plan.Worst.ToWire(joint),
        Draws = plan.Trial.Draws,
        Conforming = plan.Trial.Conforming,
        Iteration = plan.Iteration,
    };

    public ScoredPlan? ToPlan(V1.PlanStanding? plan) => plan is null
        ? null
        : new(plan.Steps.ToUncheckedSteps(), new HoleSet(plan.Pilots), [.. plan.Undrilled], plan.Measures.ToMeasures())
        {
            Fault = ToFault(plan.Fault),
            Worst = ToFault(plan.Worst),
            Trial = (plan.Draws, plan.Conforming),
            Iteration = plan.Iteration,
        };

    private StepFault? ToFault(V1.StepFault? fault) => fault is null
        ? null
        : new(fault.Step - 1, (StepFaultKind)fault.Kind, _holes.IndexOf(fault.Hole))
        {
            Solved = fault.Sample.Length > 0 ? (fault.Figure, joint.Samples.IndexOf(fault.Sample)) : null,
            OtherHole = fault.OtherHole.Length > 0 ? _holes.IndexOf(fault.OtherHole) : null,
        };
}
