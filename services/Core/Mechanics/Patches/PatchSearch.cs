using FixtureMesh.Domain;

namespace FixtureMesh.Mechanics.Patches;

/// <summary>A small part of a joint, in which the fasteners are to be rearranged.</summary>
/// <param name="Holes">Fastened and free.</param>
/// <param name="Change">It is to end with so many more fasteners: −1, 0 or 1.</param>
/// <param name="Attempt">Patches that differ only in this take different walks.</param>
public sealed record Patch(int[] Holes, int Change = 0, int Attempt = 0);

/// <summary>What the walk on a patch answers with.</summary>
public enum PatchAim
{
    /// <summary>The best layout of its second half. It keeps its heat.</summary>
    Drift,

    /// <summary>The lowest peak that it has met. It cools as it goes.</summary>
    LowestPeak,

    /// <summary>The fewest defects that it has met. It cools as it goes.</summary>
    FewestDefects,
}

/// <summary>Patches to search, each on its own.</summary>
/// <param name="Margin">How far from a patch's holes the contact may change, in mm.</param>
/// <param name="Heat">The temperature of the annealing, as a share of the gap.</param>
/// <param name="Solves">The most contact solves for one patch.</param>
public sealed record PatchPlan(
    IReadOnlyList<Patch> Patches, double Margin, double Heat, int Solves, long Seed, double MinSpacing = 0)
{
    public const int MostHoles = 1000;

    public PatchAim Aim { get; init; }
}

public sealed record PatchSearch(Layout Base, PatchPlan Plan, Criterion Criterion, IReadOnlyList<int> Samples);

/// <summary>It comes from an approximation, so it is only a candidate.</summary>
/// <param name="Peak">The patch's largest gap after the move, of the kind that the objective counts.</param>
/// <param name="DefectChange">What the move adds to the patch's defects, if its aim was the fewest.</param>
public readonly record struct PatchMove(Move Move, double Peak, double DefectChange = 0);

/// <param name="Moves">One per patch.</param>
public sealed record PatchResult(PatchMove[] Moves, long Solves);
