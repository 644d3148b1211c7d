using FixtureMesh.Search.Engine;

namespace FixtureMesh.Search.Planning;

internal sealed class LevellingPlan(SearchRequest request, LayoutCost cost)
{
    /// <summary>The fasteners of the stretch that is annealed.</summary>
    public const int Stretch = 16;

    public const int SmallestPatch = 4, PatchSizes = 3;

    /// <summary>With fewer fasteners, the whole joint is hardly more than two patches.</summary>
    private const int LeastFasteners = 11;

    private const int SolvesPerSample = 6;

    /// <summary>The states for a patch of 4, 5 and 6 fasteners, in one sample.</summary>
    private static readonly int[] StatesBySize = [1000, 1750, 2750];

    /// <summary>Only a largest gap is set by one short stretch.</summary>
    public bool Suits => request.Criterion.Objective.MinimizesGap && request.FreeFasteners >= LeastFasteners;

    /// <summary>Where each iteration is dear, none can be spared on mending a random start.</summary>
    public bool StartsEven => Suits && cost.DwarfsPatches && request.Start is null;

    /// <summary>Whether the joint is more than one stretch, so that the first round only relieves it.</summary>
    public bool OpensWithRelief => request.FreeFasteners > Stretch;

    /// <summary>Whether an iteration scores only its most promising candidate on the whole joint.</summary>
    public bool ScoresOneCandidate => cost.DwarfsPatches;

    public Allowance Allowance => Allowance.OfPatch("relieve", SolvesPerPatch(SmallestPatch));

    /// <summary>A peak is worked on if it is this fraction of the widest. A dear iteration takes on more.</summary>
    public double LeastPeakAfter(int failures) => (failures, cost.DwarfsPatches) switch
    {
        (0, true) => 0.75,
        (0, false) => 0.85,
        (_, true) => 0.9,
        (_, false) => 0.96,
    };

    /// <summary>
    /// Only the few samples that are worst in a patch are solved throughout, and all of them now and then.
    /// </summary>
    public int SolvesPerPatch(int fasteners)
    {
        double states = StatesBySize[fasteners - SmallestPatch] * Math.Sqrt(cost.SampleFactor);
        return (int)(states / (1 + cost.Extra.InPatch)) + SolvesPerSample * cost.Samples;
    }
}
