namespace FixtureMesh.Search.Planning;

/// <summary>What a phase may spend the first time that it runs.</summary>
public sealed record Allowance(string Phase, long Amount, string Unit)
{
    internal static Allowance OfLayouts(string phase, long layouts) => new(phase, layouts, "layouts");

    internal static Allowance OfPatch(string phase, long solves) => new(phase, solves, "solves per patch");
}

/// <summary>
/// What the history keeps of a plan. It is for people: no check and no resumed search takes a decision from it.
/// </summary>
/// <param name="Fasteners">0 in a search for the fewest.</param>
/// <param name="States">The most that a layout has in one sample.</param>
public sealed record PlanSummary(
    string Strategy, int Fasteners, int ContactPoints, int Samples, int States, IReadOnlyList<Allowance> Allowances)
{
    public bool Equals(PlanSummary? other) =>
        other is not null && Heading == other.Heading && Allowances.SequenceEqual(other.Allowances);

    public override int GetHashCode() => Heading.GetHashCode();

    private (string, int, int, int, int) Heading => (Strategy, Fasteners, ContactPoints, Samples, States);
}
