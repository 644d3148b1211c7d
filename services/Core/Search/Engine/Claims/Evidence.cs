using System.Numerics;
using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Enumeration;

namespace FixtureMesh.Search.Engine;

/// <summary>
/// What the recorded iterations of one leg prove. A search and its verifier both draw their claims from here, so a
/// claim rests on the record and not on what a method meant to do. A number of fasteners has a floor once an unbroken
/// chain of whole ranges has gone from its first layout to its last: no layout of that count has a lower merit.
/// </summary>
public sealed class Evidence(SearchRequest request)
{
    private readonly MeritTarget _target = new(request.AsMeasured()), _confidence = new(request);
    private readonly Dictionary<ShopRule, SearchRequest> _requests = [];
    private readonly Dictionary<(ShopRule Waived, int Fasteners), Chain> _chains = [];
    private readonly Dictionary<(ShopRule Waived, int Fasteners), double> _floors = [];
    private readonly OrderedDictionary<ShopRule, Layout> _witnesses = [];
    private (ErrorSource Source, int Fasteners)? _fewestWithout;

    public void Add(Iteration iteration)
    {
        if (iteration.Proposal.Scenario != request.Scenario)
        {
            AddOfAnotherScenario(iteration);
            return;
        }

        // A range has no order, and so covers no sequences.
        if (iteration.Proposal is RangeProposal range && !iteration.IsCutShort && !request.Joint.Fasteners.HasOrder)
            AddRange(range, iteration.Trials);
        ShopRule waived = iteration.Proposal.Waived;
        if (waived == ShopRule.None || iteration.Taken is not Layout taken)
            return;
        if (_target.IsMetBy(iteration.TakenTrial.Merit) && new Ranking(Without(waived)).Admits(taken))
            _witnesses.TryAdd(waived, taken);
    }

    /// <summary>A layout that was seen to meet the target without these rules, or null.</summary>
    public Layout? WitnessWithout(ShopRule waived) => _witnesses.GetValueOrDefault(waived);

    /// <summary>Whether no layout of a count is lower than a merit, but for ties.</summary>
    public bool HasFloor(int fasteners, double merit) => FloorOf(fasteners, ShopRule.None) >= merit - 3 * Proposal.Tie;

    public bool RulesOut(int fasteners, ShopRule waived) => FloorOf(fasteners, waived) >= _target.Threshold;

    /// <summary>The counts that answer the request and are not shown to miss the target, ascending.</summary>
    public IEnumerable<int> OpenCounts(ShopRule waived = ShopRule.None)
    {
        ShopRules rules = Without(waived).Rules;
        IEnumerable<int> counts = request.SeeksFewest
            ? Enumerable.Range(rules.Required.Count, rules.MostPossible - rules.Required.Count + 1)
            : [request.Fasteners];
        return counts.Where(count => !RulesOut(count, waived));
    }

    public Conclusion Conclude(BestLayout best) => ConcludeAsMeasured(best) with { FewestWithout = _fewestWithout };

    /// <summary>Whether every layout that answers the request is shown to exceed a load limit.</summary>
    public bool RulesOutTheLimits() =>
        !request.SeeksFewest && request.BreaksLimit(FloorOf(request.Fasteners, ShopRule.None));

    /// <summary>The ranges are scanned as measured, so they never show which layout is the most probable.</summary>
    private Conclusion ConcludeAsMeasured(BestLayout best)
    {
        bool isOptimum = !request.SeeksFewest && request.Assurance is null && !request.BreaksLimit(best.Merit)
            && HasFloor(request.Fasteners, best.Merit);
        if (!request.BreaksLimit(best.Merit) && request.Target.IsGapMetBy(best.Measures))
        {
            bool isMinimum = request.SeeksFewest && OpenCounts().All(count => count >= best.Layout.Count);
            return new Conclusion(Outcome.Met, isOptimum || isMinimum);
        }

        ShopRule obstacles = _witnesses.Keys.OrderBy(rules => BitOperations.PopCount((uint)rules)).FirstOrDefault();
        if (OpenCounts().Any())
            return new Conclusion(Outcome.NotFound, isOptimum, obstacles);
        if (obstacles != ShopRule.None)
            return new Conclusion(Outcome.Blocked, isOptimum, obstacles);
        bool needsShim = request.SeeksFewest && !OpenCounts(request.Target.Rules).Any();
        return new Conclusion(Outcome.Impossible, isOptimum, NeedsShim: needsShim);
    }

    private void AddOfAnotherScenario(Iteration iteration)
    {
        if (iteration is not { Proposal: DrawProposal { Scenario.Without: { } source }, Taken: { } layout })
            return;
        bool isFewer = _fewestWithout is not { } known || (known.Source == source && layout.Count < known.Fasteners);
        if (isFewer && _confidence.IsMetBy(iteration.TakenTrial.Merit) && new Ranking(request).Admits(layout))
            _fewestWithout = (source, layout.Count);
    }

    private double FloorOf(int fasteners, ShopRule waived) =>
        _floors.GetValueOrDefault((waived, fasteners), double.NegativeInfinity);

    private SearchRequest Without(ShopRule waived) =>
        _requests.TryGetValue(waived, out SearchRequest? known) ? known : _requests[waived] = request.Without(waived);

    private void AddRange(RangeProposal proposal, IReadOnlyList<Trial> trials)
    {
        (LayoutRange range, ShopRules rules) = (proposal.Range, Without(proposal.Waived).Rules);
        if (!proposal.Base.Equals(rules.Required) || range.MinSpacing != rules.MinSpacing || range.Choose < 0)
            return;
        (ShopRule, int) key = (proposal.Waived, rules.Required.Count + range.Choose);
        if (range.First == 0 && range.Holes.Order().SequenceEqual(rules.Optional))
            _chains[key] = new Chain(range.Holes, 0, double.PositiveInfinity);
        if (!_chains.TryGetValue(key, out Chain? chain) || !chain.LeadsTo(range))
            return;

        // A scan passes over a layout that beats its best by less than a tie.
        double floor = trials.Count > 0 ? trials[0].Merit - Proposal.Tie : proposal.Threshold;
        _chains[key] = chain = new Chain(chain.Holes, chain.Next + range.Count, Math.Min(chain.Floor, floor));
        if (chain.Next == Combinations.Count(chain.Holes.Count, range.Choose))
            _floors[key] = Math.Max(chain.Floor, _floors.GetValueOrDefault(key, double.NegativeInfinity));
    }

    private sealed record Chain(IReadOnlyList<int> Holes, long Next, double Floor)
    {
        /// <summary>The numbering depends on the order of the holes, so ranges join only if they share it.</summary>
        public bool LeadsTo(LayoutRange range) => range.First == Next && range.Holes.SequenceEqual(Holes);
    }
}
