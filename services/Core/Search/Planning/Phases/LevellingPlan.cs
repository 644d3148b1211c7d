using FixtureMesh.Mechanics.Patches;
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

    public bool Suits => request.FreeFasteners >= LeastFasteners;

    public PatchAim Aim => CountsDefects ? PatchAim.FewestDefects : PatchAim.LowestPeak;

    /// <summary>A place with a wider gap is worked on, however far that is below the widest.</summary>
    public double GapThatAlwaysCounts => CountsDefects ? request.Criterion.Tolerance : double.PositiveInfinity;

    /// <summary>One short stretch sets a largest gap, but defects add up all along the joint.</summary>
    public bool AnnealsOneStretch => !CountsDefects;

    /// <summary>Where each iteration is dear, none can be spared on mending a random start.</summary>
    public bool StartsEven => Suits && cost.DwarfsPatches && request.Start is null;

    /// <summary>Whether the joint is more than one stretch, so that the first round only relieves it.</summary>
    public bool OpensWithRelief => request.FreeFasteners > Stretch;

    /// <summary>Whether an iteration scores only its most promising candidate on the whole joint.</summary>
    public bool ScoresOneCandidate => cost.DwarfsPatches;

    public Allowance Allowance => Allowance.OfPatch("relieve", SolvesPerPatch(SmallestPatch));

    private bool CountsDefects => request.Criterion.Objective.CountsDefects;

    /// <summary>A peak is worked on if it is this fraction of the widest. A dear iteration takes on more.</summary>
    public double LeastPeakAfter(int failures) => (failures, cost.DwarfsPatches) switch
    {
        (0, true) => 0.75,
        (0, false) => 0.85,
        (_, true) => 0.9,
        (_, false) => 0.96,
    };

    /// <summary>
    /// For a peak, only the few samples that are worst in a patch are solved throughout, and all of them now and then.
    /// Defects are counted in every sample, and in more patches.
    /// </summary>
    public int SolvesPerPatch(int fasteners)
    {
        double forSamples = CountsDefects ? cost.SampleFactor / 2 : Math.Sqrt(cost.SampleFactor);
        double states = StatesBySize[fasteners - SmallestPatch] * forSamples;
        return (int)(states / (1 + cost.Extra.InPatch)) + SolvesPerSample * cost.Samples;
    }
}
