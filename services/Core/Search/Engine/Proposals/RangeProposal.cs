using FixtureMesh.Mechanics.Enumeration;
using FixtureMesh.Mechanics.Scoring;

namespace FixtureMesh.Search.Engine;

/// <summary>
/// Proposes a whole range of layouts. Its one candidate is the best of them, if any is below the threshold.
/// </summary>
public sealed record RangeProposal(string Step, string Reason, Layout Base, LayoutRange Range)
    : Proposal(Step, Reason, Base)
{
    internal override long MostSolves(int samples) => (long)Range.Count * samples;

    internal override async Task<Scored> ScoreAsync(
        ILayoutScorer scorer, SearchRequest request, CancellationToken cancellation)
    {
        var scan = new RangeScan(Base, Range, request.Criterion, request.Samples, Threshold);
        RangeResult result = await scorer.ScanAsync(scan, cancellation);
        return result.Best is var (move, score)
            ? new Scored([TrialOf(move, score)], [score.Measures], result.Solves)
            : new Scored([], [], result.Solves);
    }

    internal override bool IsAnsweredBy(Iteration recorded) =>
        recorded.Proposal is RangeProposal { Range: var scanned }
            && (scanned.First, scanned.Count) == (Range.First, Range.Count);

    private protected override Proposal? CutTo(long solves, int samples) =>
        solves >= samples ? this with { Range = Range with { Count = (int)(solves / samples) } } : null;
}
