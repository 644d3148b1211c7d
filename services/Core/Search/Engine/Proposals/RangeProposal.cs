using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Enumeration;

namespace FixtureMesh.Search.Engine;

/// <summary>
/// Proposes a whole range of layouts. Its one candidate is the best of them, if any is below the threshold.
/// </summary>
public sealed record RangeProposal(string Phase, string Reason, Layout Base, LayoutRange Range)
    : Proposal(Phase, Reason, Base)
{
    internal override long MostSolves(int samples) => (long)Range.Count * samples;

    internal override async Task<Scored?> ScoreAsync(
        ILayoutScorer scorer, SearchRequest request, long budget, CancellationToken cancellation)
    {
        var scan = new RangeScan(Base, Range, request.Criterion, request.Samples, Threshold) { MaxSolves = budget };
        RangeResult result = await scorer.ScanAsync(scan, cancellation);
        return result.Best is var (move, score)
            ? new Scored([TrialOf(move, score)], [score.Measures], result.Solves, result.IsCutShort)
            : new Scored([], [], result.Solves, result.IsCutShort);
    }

    private protected override bool HasCandidatesOf(Iteration recorded) =>
        recorded.Proposal is RangeProposal { Range: var scanned }
        && scanned.Holes.SequenceEqual(Range.Holes)
        && scanned with { Holes = Range.Holes } == Range;
}
