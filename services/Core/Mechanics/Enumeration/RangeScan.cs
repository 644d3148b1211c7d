using FixtureMesh.Domain;

namespace FixtureMesh.Mechanics.Enumeration;

/// <summary>The layouts that add <paramref name="Choose"/> of <paramref name="Holes"/> to a base, from one rank of <see cref="Combinations"/> on.</summary>
/// <param name="MinSpacing">Layouts in which two of the chosen holes are closer than this are passed over.</param>
public sealed record LayoutRange(IReadOnlyList<int> Holes, int Choose, long First, int Count, double MinSpacing = 0);

/// <param name="Cutoff">Only a layout whose merit is below this is of interest.</param>
public sealed record RangeScan(
    Layout Base, LayoutRange Range, Criterion Criterion, IReadOnlyList<int> Samples, double Cutoff)
{
    /// <summary>The scan is cut short rather than start more solves than this.</summary>
    public long MaxSolves { get; init; } = long.MaxValue;
}

/// <param name="Best">The holes to add and their score, or null if no layout is below the cutoff.</param>
public sealed record RangeResult((Move Move, Score Score)? Best, long Solves, bool IsCutShort = false);
