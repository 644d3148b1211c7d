namespace FixtureMesh.Domain;

/// <summary>Which holes exist, are drilled and hold a fastener, at one moment of a plan.</summary>
public sealed class HoleStates
{
    private readonly Marks[] _marks;
    private readonly List<int> _inPlace;

    /// <summary>Before the first step.</summary>
    public HoleStates(PlanRules rules)
    {
        (Rules, _marks, _inPlace) = (rules, new Marks[rules.Holes], []);
        foreach (int hole in rules.Pilots.Holes)
            _marks[hole] |= Marks.Exists;
        foreach (int hole in rules.ToDrill.Holes)
            _marks[hole] |= Marks.AwaitsDrill;
    }

    private HoleStates(HoleStates other) =>
        (Rules, _marks, _inPlace) = (other.Rules, [.. other._marks], [.. other._inPlace]);

    [Flags]
    private enum Marks : byte
    {
        Exists = 1,
        AwaitsDrill = 2,
        Fastened = 4,
    }

    public PlanRules Rules { get; }

    /// <summary>The fastened holes, the oldest first.</summary>
    public IReadOnlyList<int> InPlace => _inPlace;

    public bool Exists(int hole) => (_marks[hole] & Marks.Exists) != 0;

    public bool AwaitsDrill(int hole) => (_marks[hole] & Marks.AwaitsDrill) != 0;

    public bool IsFastened(int hole) => (_marks[hole] & Marks.Fastened) != 0;

    /// <summary>Whether it is yet to be drilled, or is required and free.</summary>
    public bool IsUnfinished(int hole) => AwaitsDrill(hole) || (!IsFastened(hole) && Rules.Required.Contains(hole));

    public IEnumerable<int> TooCloseTo(int hole) => Rules.Spacing is { } rule
        ? _inPlace.Where(other => MinSpacing.IsTooClose(rule.DistanceBetween(hole, other), rule.Spacing))
        : [];

    public StepFaultKind FaultOf(PlanStep step) => step.Action switch
    {
        PlanAction.Remove => IsFastened(step.Hole) ? StepFaultKind.None : StepFaultKind.Empty,
        _ when IsFastened(step.Hole) => StepFaultKind.Occupied,
        PlanAction.Drill when AwaitsDrill(step.Hole) => StepFaultKind.None,
        PlanAction.Drill when Rules.ToDrill.Contains(step.Hole) => StepFaultKind.DrilledAlready,
        PlanAction.Drill => StepFaultKind.NotToBeDrilled,
        _ when !Exists(step.Hole) => StepFaultKind.NoHoleYet,
        _ when Rules.Forbidden.Contains(step.Hole) => StepFaultKind.Forbidden,
        _ when TooCloseTo(step.Hole).Any() => StepFaultKind.TooClose,
        _ when _inPlace.Count >= Rules.MostInPlace => StepFaultKind.KitEmpty,
        _ => StepFaultKind.None,
    };

    /// <summary>
    /// Does a step without asking whether it is allowed. A hole that is fastened exists from then on.
    /// </summary>
    public void Take(PlanStep step)
    {
        _marks[step.Hole] = step.Action switch
        {
            PlanAction.Fasten => _marks[step.Hole] | Marks.Fastened | Marks.Exists,
            PlanAction.Remove => _marks[step.Hole] & ~Marks.Fastened,
            _ => Marks.Exists,
        };
        if (step.Action == PlanAction.Fasten)
            _inPlace.Add(step.Hole);
        if (step.Action == PlanAction.Remove)
            _inPlace.Remove(step.Hole);
    }

    /// <summary>A copy, after some more steps.</summary>
    public HoleStates After(IEnumerable<PlanStep> steps)
    {
        var after = new HoleStates(this);
        foreach (PlanStep step in steps)
            after.Take(step);
        return after;
    }
}
