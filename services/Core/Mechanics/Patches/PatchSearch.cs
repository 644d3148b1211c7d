using FixtureMesh.Domain;

namespace FixtureMesh.Mechanics.Patches;

/// <summary>A small part of a joint, in which the fasteners are to be rearranged.</summary>
/// <param name="Holes">Fastened and free.</param>
/// <param name="Change">It is to end with so many more fasteners: −1, 0 or 1.</param>
/// <param name="Attempt">Patches that differ only in this take different walks.</param>
public sealed record Patch(int[] Holes, int Change = 0, int Attempt = 0);

/// <summary>Patches to search, each on its own.</summary>
/// <param name="Margin">How far from a patch's holes the contact may change, in mm.</param>
/// <param name="Heat">The temperature of the annealing, as a share of the gap.</param>
/// <param name="Solves">The most contact solves for one patch.</param>
public sealed record PatchPlan(
    IReadOnlyList<Patch> Patches, double Margin, double Heat, int Solves, long Seed, double MinSpacing = 0)
{
    public const int MostHoles = 1000;

    /// <summary>Whether each walk cools, and answers with the lowest peak that it has met.</summary>
    public bool SeeksLowestPeak { get; init; }
}

public sealed record PatchSearch(Layout Base, PatchPlan Plan, Criterion Criterion, IReadOnlyList<int> Samples);

/// <summary>It comes from an approximation, so it is only a candidate.</summary>
/// <param name="Peak">The patch's largest gap after the move, of the kind that the objective counts.</param>
public readonly record struct PatchMove(Move Move, double Peak);

/// <param name="Moves">One per patch.</param>
public sealed record PatchResult(PatchMove[] Moves, long Solves);
