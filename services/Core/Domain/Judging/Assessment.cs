namespace FixtureMesh.Domain;

/// <summary>Whether a layout may go to the shop floor. Whether its record is intact is another question.</summary>
public enum Verdict
{
    Pending,
    Pass,
    Fail,
}

/// <summary>Why a layout or a run has its verdict. Each has the same name in the API.</summary>
public enum VerdictCause
{
    NotEnded,
    Met,
    MetOnHeldOutToo,
    RecordUnreadable,
    ModelCorrupt,
    RunFailed,
    NoLayout,
    RuleBroken,
    LimitExceeded,
    NothingToDrill,
    HolesUndrilled,
    TargetMissed,
    MissedOnHeldOut,
    HoldOutNotTested,
    ConfidenceMissed,
    ConfidenceNotTested,
    FailedInspection,
    ReadingOverTolerance,
    ReadingsUnexplained,
    FastenerSuspected,
    NotReadAgain,
}

/// <summary>The widest gap that the tolerance applies to, on any aircraft, against that tolerance.</summary>
public readonly record struct Margin(double Gap, double Tolerance, bool IsKept)
{
    /// <summary>Negative if the gap is over the tolerance.</summary>
    public double Millimetres => IsKept ? Math.Max(0, Tolerance - Gap) : Tolerance - Gap;
}

/// <summary>The judge's answer. It has no words: those are made from it in one place.</summary>
/// <param name="Measures">Null if there is no layout.</param>
public readonly record struct Assessment(VerdictCause Cause, Target Target, Measures? Measures)
{
    public Verdict Verdict => Cause switch
    {
        VerdictCause.NotEnded => Verdict.Pending,
        VerdictCause.Met or VerdictCause.MetOnHeldOutToo => Verdict.Pass,
        _ => Verdict.Fail,
    };

    /// <summary>The hole rules that the layout breaks.</summary>
    public IReadOnlyList<Breach> Breaches { get; init; } = [];

    public Violation? Violation => Measures is { } taken ? Target.Criterion.Limits.ViolationIn(taken) : null;

    /// <summary>The hole rules and the load limit that it breaks.</summary>
    public ShopRule BrokenRules =>
        Breaches.Aggregate(Violation?.Limit.Rule ?? ShopRule.None, (rules, breach) => rules | breach.Rule.Rule);

    /// <summary>The measures on the samples that the search did not see, if they were tested.</summary>
    public Measures? HeldOut { get; init; }

    /// <summary>The test on draws, if the target allows for error and the layout was tested.</summary>
    public Conformance? Conformance { get; init; }

    /// <summary>The same on draws around the held-out samples.</summary>
    public Conformance? HeldOutConformance { get; init; }

    public bool MeetsTargetHeldOut =>
        HeldOut is { } taken && Target.IsMetBy(taken) && Target.Assurance?.IsShownBy(HeldOutConformance) != false;

    /// <summary>Null where no single gap decides: if a share of defects is allowed, or no hole is drilled.</summary>
    public Margin? Margin
    {
        get
        {
            if (Measures is not { } own || Target.DefectProbability > 0 || Cause == VerdictCause.NothingToDrill)
                return null;
            (GapKind kind, Measures other) = (Target.Criterion.Objective.Gap, HeldOut ?? own);
            double widest = Math.Max(own[kind.Largest], other[kind.Largest]);
            return new Margin(widest, Target.Criterion.Tolerance, kind.IsClosedIn(own) && kind.IsClosedIn(other));
        }
    }

    public Violation? ViolationHeldOut => HeldOut is { } taken ? Target.Criterion.Limits.ViolationIn(taken) : null;
}
