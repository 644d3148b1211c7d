using FixtureMesh.Domain;

namespace FixtureMesh.Mechanics.DrillPlans;

/// <summary>A drill plan so far, and what all its steps must keep.</summary>
public sealed record PlanTask(
    PlanRules Rules, IReadOnlyList<PlanStep> Steps, Criterion Criterion, IReadOnlyList<int> Samples)
{
    /// <summary>
    /// A search keeps this share of the tolerance in hand, so that no rounding undoes a step when it is confirmed.
    /// </summary>
    private const double Reserve = 1e-6;

    /// <summary>Empty, or by hole how far under the tolerance its gap must be on a measured sample.</summary>
    public IReadOnlyList<double> Margins { get; init; } = [];

    /// <summary>What the indexes past the measured samples stand for, in a call to a solver.</summary>
    public Draws? Draws { get; init; }

    /// <summary>Whether a sample is a drawn aircraft, which has its errors already and needs no margin.</summary>
    public Func<int, bool> IsDrawn { get; init; } = _ => false;

    /// <summary>
    /// By what share of the tolerance a drilling gap is too wide. A safe step has 0 or less. A change of fasteners has
    /// 1 if it leaves a load over its limit.
    /// </summary>
    /// <param name="figure">As in <see cref="WalkedAircraft"/>.</param>
    internal double ExcessOf(PlanStep step, double figure, int sample)
    {
        if (!step.Drills)
            return Criterion.Limits.AllowLeadingLoad(figure * (1 + Reserve)) ? 0 : 1;
        double margin = Margins.Count == 0 || IsDrawn(sample) ? 0 : Margins[step.Hole];
        return (figure + margin) / Criterion.Tolerance - 1 + Reserve;
    }
}

/// <summary>In which order a draft takes the holes. Each has the same number in the API.</summary>
public enum PlanRoute
{
    Forward,
    Backward,
    Anywhere,
}

/// <summary>How the next steps of a plan are searched for.</summary>
/// <param name="Width">The plans that are followed side by side.</param>
/// <param name="Seed">0, or a seed that weighs the holes at random.</param>
public sealed record Drafting(PlanRoute Route, int Width, long Seed = 0)
{
    public const int MostWidth = 10_000;

    /// <summary>The width times the aircraft, which bounds the beam's memory.</summary>
    public const int MostClampings = 50_000;

    /// <summary>The holes that no step is spent on.</summary>
    public IReadOnlyList<int> GivenUp { get; init; } = [];

    /// <summary>Whether more holes may be made pilots where the plan comes no further.</summary>
    public bool AddsPilots { get; init; }

    /// <summary>
    /// Whether a plan begins with the pilots that stand apart. They steady the joint ahead of a sweep.
    /// </summary>
    public bool FastensPilotsFirst { get; init; }
}

/// <summary>Some steps that are suggested.</summary>
public sealed record PlanStretch(PlanStep[] Steps, int[] NewPilots, int[] GivenUp, long Solves)
{
    public bool IsEmpty => Steps.Length + GivenUp.Length == 0;
}
