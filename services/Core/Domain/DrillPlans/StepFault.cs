namespace FixtureMesh.Domain;

/// <summary>Each has the same name and number in the API.</summary>
public enum StepFaultKind
{
    None,
    GapOpen,
    OverALimit,
    NoHoleYet,
    Occupied,
    Empty,
    DrilledAlready,
    NotToBeDrilled,
    Forbidden,
    TooClose,
    KitEmpty,
    RequiredFree,
    PartFalls,
}

/// <summary>A step that is singled out, and what is wrong with it, if anything is.</summary>
/// <param name="Step">Its index.</param>
public sealed record StepFault(int Step, StepFaultKind Kind, int Hole)
{
    /// <summary>The gap or the load, and the sample that has it, if the step was solved.</summary>
    public (double Figure, int Sample)? Solved { get; init; }

    /// <summary>The fastener that it is too close to.</summary>
    public int? OtherHole { get; init; }
}

public static class StepFaultKinds
{
    /// <summary>Whether it is about something else than a gap or a load.</summary>
    public static bool BreaksARule(this StepFaultKind kind) => kind > StepFaultKind.OverALimit;
}
