using FixtureMesh.Mechanics.DrillPlans;

namespace FixtureMesh.Search.DrillPlans;

/// <summary>The drafts that a search makes. Their widths follow from what one trial costs on the joint.</summary>
internal sealed class DraftRounds(PlanRequest request)
{
    /// <summary>In widths × holes × aircraft that a trial meets: what the widest draft may spend.</summary>
    private static readonly double Budget = Tune.Get("BUDGET", 4000);

    private const int WidestBeam = 2000;

    private bool IsLarge => PlanScorer.SearchesInPatches(request.Search.Joint);

    /// <summary>Most trials are dropped after a few aircraft, so the cost grows more slowly than their number.</summary>
    private int Width
    {
        get
        {
            double aircraft = Math.Pow(request.Search.Samples.Count, 0.6);
            double holes = request.Rules.Holes, perLevel = Math.Min(1, Math.Pow(holes / 40, 2));
            double width = Budget * (IsLarge ? 3 : 1) / (holes * perLevel * aircraft);
            return (int)Math.Clamp(width, 2, WidestBeam);
        }
    }

    /// <summary>A draft that is cheap enough to be repeated under other margins or pilots.</summary>
    public Drafting Quick => new(PlanRoute.Forward, Math.Max(2, Width / 8));

    /// <summary>The quickest comes first, so that a run that is cut short has a plan.</summary>
    public IEnumerable<Drafting> Usual => Tune.Get("W", 0) > 0 ? [new((PlanRoute)(int)Tune.Get("R", 0), (int)Tune.Get("W", 0), SeedOf(0))] : IsLarge
        ? [new(PlanRoute.Forward, Width, SeedOf(0))]
        :
        [
            Quick,
            new(PlanRoute.Forward, Width, SeedOf(0)),
            new(PlanRoute.Backward, Width, SeedOf(0)),
            new(PlanRoute.Anywhere, Math.Max(2, Width / 4), SeedOf(0)),
        ];

    /// <summary>Those that look for further pilots.</summary>
    public IEnumerable<Drafting> ForPilots =>
        IsLarge ? [Quick] : [Quick, Quick with { Route = PlanRoute.Backward }, Quick with { Route = PlanRoute.Anywhere }];

    /// <summary>For a caller who has given time to spend. They grow wider, and weigh the holes at random.</summary>
    public IEnumerable<Drafting> Further =>
        from round in Enumerable.Range(1, request.Search.TimeLimit is null ? 0 : 1000)
        let route = round % 2 == 1 ? PlanRoute.Backward : PlanRoute.Forward
        select new Drafting(route, Math.Min(Width * (1 + round / 2), WidestBeam), SeedOf(round));

    /// <summary>Under the default seed, the usual drafts weigh all holes alike.</summary>
    private long SeedOf(int round) => unchecked((request.Search.Seed - 1) * 1009 + round);
}
