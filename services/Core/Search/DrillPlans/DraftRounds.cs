using FixtureMesh.Mechanics.DrillPlans;
using FixtureMesh.Mechanics.Joints;

namespace FixtureMesh.Search.DrillPlans;

/// <param name="Repairs">The rounds of ruin and recreate that the draft then gets.</param>
internal sealed record DraftRound(Drafting Drafting, int Repairs = 0);

/// <summary>The drafts that a search makes. Their sizes follow from what a trial costs on the joint.</summary>
internal sealed class DraftRounds(PlanRequest request)
{
    /// <summary>The sizes on one aircraft of a joint with so many rows and holes.</summary>
    private const double UsualRows = 410, UsualHoles = 60, UsualWidth = 16, UsualRepairs = 130;

    /// <summary>On a large joint: the width times the holes.</summary>
    private const double WidthOfPatches = 14_000;

    private const int WidestBeam = 1000, MostRepairs = 200, MostFurtherRounds = 1000;

    private JointShape Joint => request.Search.Joint;

    private int Aircraft => request.Search.Samples.Count;

    private bool IsLarge => PlanSizes.IsLarge(Joint);

    /// <summary>
    /// Most trials are dropped after a few aircraft, so the cost grows more slowly than their number.
    /// </summary>
    private double Ease => Math.Pow(Aircraft, -0.7) * (IsLarge ? 1 : EaseOfJoint);

    private double EaseOfJoint => Math.Min(1, UsualRows / Joint.Rows) * UsualHoles / Joint.Holes.Length;

    /// <summary>A beam over very few holes is made wide enough to try everything.</summary>
    private int Width
    {
        get
        {
            double usual = PlanSizes.IsTiny(Joint.Holes.Length) ? WidestBeam : UsualWidth;
            double width = Ease * (IsLarge ? WidthOfPatches / Math.Max(Joint.Holes.Length, 300) : usual);
            return Bounded(width);
        }
    }

    private int Repairs => IsLarge ? 0 : (int)Math.Min(MostRepairs, UsualRepairs * Math.Pow(Ease, 0.6));

    /// <summary>A draft that is cheap enough to be repeated under other margins or pilots.</summary>
    public Drafting Quick => new(PlanRoute.Forward, Math.Clamp(Width / 4, 2, 8)) { FastensPilotsFirst = true };

    /// <summary>The quickest comes first, so that a run that is cut short has a plan.</summary>
    public IEnumerable<DraftRound> Usual
    {
        get
        {
            var wide = new Drafting(PlanRoute.Forward, Width, SeedOf(0));
            if (!IsLarge)
            {
                return
                [
                    new(Quick),
                    new(wide with { FastensPilotsFirst = true }, Repairs),
                    new(wide with { Route = PlanRoute.Backward }, Repairs),
                    new(wide with { Route = PlanRoute.Anywhere, Width = Bounded(0.6 * Width) }, Repairs),
                ];
            }

            Drafting first = wide with { FastensPilotsFirst = true }, back = wide with { Route = PlanRoute.Backward };
            return PlanSizes.IsCostlyToWalk(Joint, Aircraft)
                ? [new(first)]
                : [new(first), new(back with { FastensPilotsFirst = true }), new(back)];
        }
    }

    /// <summary>The rounds of ruin and recreate that the best of those gets besides.</summary>
    public int LastRepairs => 3 * Repairs / 2;

    /// <summary>Those that look for further pilots.</summary>
    public IEnumerable<DraftRound> ForPilots => IsLarge
        ? [new(Quick)]
        : Enum.GetValues<PlanRoute>().Select(route => new DraftRound(Quick with { Route = route }));

    /// <summary>For a caller who has given time to spend. They grow wider, and weigh the holes at random.</summary>
    public IEnumerable<DraftRound> Further =>
        from round in Enumerable.Range(1, request.Search.TimeLimit is null ? 0 : MostFurtherRounds)
        let route = round % 2 == 1 ? PlanRoute.Backward : PlanRoute.Forward
        let drafting = new Drafting(route, Bounded(Width * (1 + round / 4.0)), SeedOf(round))
        select new DraftRound(drafting with { FastensPilotsFirst = round % 4 < 2 }, 3 * Repairs);

    private int Bounded(double width)
    {
        int inMemory = Drafting.MostClampings / (Aircraft + HoleMargins.MostHardDraws);
        return (int)Math.Clamp(width, 2, Math.Min(WidestBeam, inMemory));
    }

    /// <summary>Under the default seed, the usual drafts weigh all holes alike.</summary>
    private long SeedOf(int round) => unchecked((request.Search.Seed - 1) * 1009 + round);
}
