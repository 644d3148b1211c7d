using FixtureMesh.Search.Engine;

namespace FixtureMesh.Search.Planning;

/// <summary>
/// A search's policy: which phases suit its request, and how much each may spend. It is a function of the request and
/// the method's approach alone. The methods read it, and hold no thresholds of size themselves.
/// </summary>
internal sealed class SearchPlan
{
    private readonly SearchRequest _request;
    private readonly Approach _approach;

    /// <param name="strategy">Null chooses the one that suits the request.</param>
    public SearchPlan(SearchRequest request, Approach approach, Strategy? strategy = null)
    {
        (_request, _approach) = (request, approach);
        Cost = new LayoutCost(request);
        Scan = new ScanPlan(request, Cost, approach);
        Rounds = new RoundsPlan(Cost, Scan.Layouts);
        Flood = new FloodPlan(request, Cost);
        Annealing = new AnnealingPlan(request, Cost);
        Levelling = new LevellingPlan(request, Cost);
        Polish = new PolishPlan(request, Cost, Rounds.FirstLayouts);
        Sequence = new SequencePlan(request, Cost, Scan.Layouts);
        Fewest = new FewestPlan(request, Cost, approach);
        Strategy = strategy ?? ChooseStrategy();
    }

    public Strategy Strategy { get; }

    public LayoutCost Cost { get; }

    public ScanPlan Scan { get; }

    public RoundsPlan Rounds { get; }

    public FloodPlan Flood { get; }

    public AnnealingPlan Annealing { get; }

    public LevellingPlan Levelling { get; }

    public PolishPlan Polish { get; }

    public SequencePlan Sequence { get; }

    public FewestPlan Fewest { get; }

    /// <summary>Whether the rules leave only one layout, and so nothing for a method to do.</summary>
    public bool HasOneLayout => Scan.Layouts == 1 && !Cost.HasSteps;

    /// <summary>Whether the search ends by leaving out the steps that gain nothing.</summary>
    public bool DropsIdleSteps => Cost.HasSteps;

    /// <summary>What the history keeps of the plan.</summary>
    public PlanSummary Summary => field ??= new PlanSummary(
        Strategy.ToString().ToLowerInvariant(), _request.Fasteners, Cost.Points, Cost.Samples, Cost.States,
        [.. Allowances().Where(allowance => allowance.Amount > 0)]);

    /// <summary>A proof of the fewest needs only good layouts from its sub-searches, since scans do the rest.</summary>
    public SearchPlan ForSubSearch(SearchRequest request, Strategy? strategy) =>
        new(request, _approach == Approach.Exhaustive ? Approach.Adaptive : _approach, strategy);

    private Strategy ChooseStrategy()
    {
        if (_request.Criterion.Shimming is not null)
            return Strategy.Shimming;
        if (_request.Assurance is not null)
            return Strategy.Conforming;
        if (_request.SeeksFewest)
            return Strategy.Fewest;
        if (HasOneLayout || _approach == Approach.Exhaustive)
            return Strategy.Proof;
        if (_approach == Approach.Fixed)
            return Strategy.Fixed;
        if (Cost.HasSteps)
            return Strategy.Sequencing;
        if (Rounds.IsProofDue(spent: 0))
            return Strategy.Proof;
        if (Flood.Suits)
            return Strategy.Flooding;
        return Levelling.Suits ? Strategy.Levelling : Strategy.Annealing;
    }

    private IEnumerable<Allowance> Allowances() => Strategy switch
    {
        _ when _request is { Fasteners: 0, SeeksFewest: false } => [],
        Strategy.Proof => [Allowance.OfLayouts("flood", Scan.WarmUpLayouts), Scan.Allowance],
        Strategy.Conforming => new ConformancePlan(_request).Allowances,
        Strategy.Shimming => [new ShimPlan(_request, Cost).Allowance],
        Strategy.Scan => [Scan.Allowance],
        Strategy.Flooding => [Allowance.OfLayouts("flood", Rounds.FirstLayouts)],
        Strategy.Annealing => [Annealing.Allowance, .. Polish.Allowances],
        Strategy.Levelling => [Levelling.Allowance, Annealing.Allowance, .. PolishAfterLevelling()],
        Strategy.Sequencing when Sequence.Scouts => Sequence.Allowances,
        Strategy.Sequencing => [Annealing.Allowance, .. LevellingOfSequences(), .. Sequence.Allowances],
        Strategy.Reordering => [Allowance.OfLayouts("sweep", Sequence.ReorderingLayouts)],
        Strategy.Fewest => [.. Fewest.Allowances, Scan.AllowanceOverCounts],
        _ => [],
    };

    private IEnumerable<Allowance> LevellingOfSequences() =>
        Sequence.Levels(_request.MaxSolves ?? long.MaxValue, this) ? [Levelling.Allowance] : [];

    private IEnumerable<Allowance> PolishAfterLevelling() => Polish.FollowsLevelling ? Polish.Allowances : [];
}
