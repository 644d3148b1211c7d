using FixtureMesh.Domain;

namespace FixtureMesh.Search.Engine;

public enum Outcome
{
    /// <summary>The best layout keeps the rules and meets the target.</summary>
    Met = 1,

    /// <summary>No such layout was found, but one may exist.</summary>
    NotFound,

    /// <summary>None exists, but a layout meets the target without some of the rules.</summary>
    Blocked,

    /// <summary>None exists, and no rule was found to be the cause.</summary>
    Impossible,
}

/// <summary>All that a search claims beside its best layout.</summary>
/// <param name="IsProven">No layout is better; in a search for the fewest, none with fewer meets the target.</param>
/// <param name="Obstacles">Rules without which a layout was found that meets the target.</param>
/// <param name="NeedsShim">No layout of any count meets the target, even without the rules.</param>
public sealed record Conclusion(
    Outcome Outcome, bool IsProven, ShopRule Obstacles = ShopRule.None, bool NeedsShim = false)
{
    /// <summary>
    /// The fewest fasteners that were seen to reach the confidence once a source of error was set aside.
    /// </summary>
    public (ErrorSource Source, int Fasteners)? FewestWithout { get; init; }

    /// <summary>The same, once a layout that meets the target as measured has failed its test on draws.</summary>
    public Conclusion Unconfirmed() =>
        Outcome == Outcome.Met ? this with { Outcome = Outcome.NotFound, IsProven = false } : this;
}
