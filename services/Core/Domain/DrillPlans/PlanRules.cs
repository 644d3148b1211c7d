namespace FixtureMesh.Domain;

/// <summary>All that a drill plan must keep, and that needs no solve.</summary>
/// <param name="Holes">The number of the joint's holes.</param>
/// <param name="ToDrill">The holes that have a thrust.</param>
public sealed record PlanRules(int Holes, Layout ToDrill, Layout Pilots)
{
    /// <summary>These hold a fastener when the plan ends.</summary>
    public Layout Required { get; init; } = Layout.Empty;

    public Layout Forbidden { get; init; } = Layout.Empty;

    public MinSpacing? Spacing { get; init; }

    /// <summary>The fasteners in the kit. Null means no limit.</summary>
    public int? MostInPlace { get; init; }

    public PlanRules WithPilots(IEnumerable<int> more) => this with { Pilots = new HoleSet(Pilots.Holes.Union(more)) };

    public int[] UndrilledBy(IEnumerable<PlanStep> steps) =>
        [.. ToDrill.Holes.Except(steps.Where(step => step.Drills).Select(step => step.Hole))];

    /// <summary>The first step that is not allowed, or else a required hole that the steps leave free.</summary>
    public StepFault? FirstFaultOf(IReadOnlyList<PlanStep> steps)
    {
        var holes = new HoleStates(this);
        foreach ((int index, PlanStep step) in steps.Index())
        {
            if (holes.FaultOf(step) is var kind and not StepFaultKind.None)
            {
                int? other = kind == StepFaultKind.TooClose ? holes.TooCloseTo(step.Hole).First() : null;
                return new StepFault(index, kind, step.Hole) { OtherHole = other };
            }

            holes.Take(step);
        }

        return Required.Holes.Where(hole => !holes.IsFastened(hole))
            .Select(hole => new StepFault(steps.Count, StepFaultKind.RequiredFree, hole))
            .FirstOrDefault();
    }

    /// <summary>The steps before the first that is not allowed.</summary>
    public PlanStep[] AllowedPartOf(IReadOnlyList<PlanStep> steps) =>
        [.. steps.Take(FirstFaultOf(steps)?.Step ?? steps.Count)];
}
