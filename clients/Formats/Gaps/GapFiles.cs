using FixtureMesh.Fitting.Measuring;

namespace FixtureMesh.Formats.Gaps;

/// <summary>Tables of gaps to use in place of a joint's own, and what their user says about them.</summary>
/// <param name="Paths">One for each interface, in order.</param>
public sealed record GapFiles(IReadOnlyList<string> Paths)
{
    public static IEnumerable<string> UnitNames => GapUnits.All.Select(unit => unit.Name);

    /// <summary>The unit of the gaps, for tables that name none: one of <see cref="UnitNames"/>.</summary>
    public string? Unit { get; init; }

    /// <summary>The headings of the columns that hold gaps. If there are none, the reader finds them.</summary>
    public IReadOnlyList<string> Columns { get; init; } = [];

    /// <summary>The aircraft to take from tables that hold several, or the name of the one that they hold.</summary>
    public string? Aircraft { get; init; }
}
