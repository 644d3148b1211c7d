using FixtureMesh.Mechanics.Scoring;

namespace FixtureMesh.Mechanics.Patches;

/// <summary>Small parts of a joint, in each of which the fasteners are to be rearranged.</summary>
/// <param name="Patches">Each patch's holes, fastened and free. No hole is in two patches.</param>
/// <param name="Margin">How far from a patch's holes the contact may change, in mm.</param>
/// <param name="Heat">The temperature of the annealing, as a share of the gap.</param>
/// <param name="Solves">The most contact solves for one patch.</param>
public sealed record PatchPlan(IReadOnlyList<int[]> Patches, double Margin, double Heat, int Solves, long Seed, double MinSpacing = 0)
{
    public const int MostHoles = 1000;
}

public sealed record PatchSearch(Layout Base, PatchPlan Plan, Criterion Criterion, IReadOnlyList<int> Samples);

/// <param name="Moves">One per patch. They come from an approximation, so they are only candidates.</param>
public sealed record PatchResult(Move[] Moves, long Solves);
