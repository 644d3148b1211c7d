using FixtureMesh.Mechanics.Enumeration;
using FixtureMesh.Search.Engine;

namespace FixtureMesh.Optimizer.Audit;

/// <summary>A proof for one number of fasteners is a chain of ranges from the first layout to the last, none of which hid a better one.</summary>
internal sealed class ProofCheck(SearchRequest request)
{
    private readonly Dictionary<int, Chain> _byCount = [];
    private readonly double _target = new Ranking(request).TargetValue;

    public void Add(Proposal proposal, IReadOnlyList<Trial> trials)
    {
        ShopRules rules = request.Rules;
        if (proposal is not RangeProposal { Range: var range } || !proposal.Base.Equals(rules.Required)
            || range.MinSpacing != rules.MinSpacing)
            return;
        int count = rules.Required.Count + range.Choose;
        if (range.First == 0 && range.Choose >= 0 && range.Holes.Order().SequenceEqual(rules.Optional))
            _byCount[count] = new Chain(range.Holes, 0, double.PositiveInfinity);
        if (_byCount.GetValueOrDefault(count) is Chain chain && range.First == chain.Next && range.Holes.SequenceEqual(chain.Holes))
            _byCount[count] = new Chain(
                chain.Holes, chain.Next + range.Count, Math.Min(chain.LeastValue, trials.Count > 0 ? trials[0].Value : proposal.Threshold));
    }

    public bool Covers(Standing? best) => best is not null && (request.SeeksFewest
        ? best.Value <= _target && Enumerable.Range(0, best.Layout.Count)
            .Skip(request.Rules.Required.Count)
            .All(count => RulesOut(count, _target))
        : RulesOut(request.Fasteners, best.Value));

    private bool RulesOut(int count, double value) => _byCount.GetValueOrDefault(count) is Chain chain
        && chain.Next == Combinations.Count(chain.Holes.Count, count - request.Rules.Required.Count) && chain.LeastValue >= value - 2 * Proposal.Tie;

    private sealed record Chain(IReadOnlyList<int> Holes, long Next, double LeastValue);
}
