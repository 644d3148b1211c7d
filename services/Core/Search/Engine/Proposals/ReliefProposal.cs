using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Patches;
using FixtureMesh.Mechanics.Scoring;

namespace FixtureMesh.Search.Engine;

/// <summary>
/// Proposes to search patches that may overlap, and may gain or lose a fastener. Its candidates join their moves so
/// that the count is kept. The history keeps only those, so it is read back as a <see cref="MoveProposal"/>.
/// </summary>
/// <param name="Bottlenecks">
/// By patch: the rank of the peak that it is to lower, from 0 for the widest. One that gives up a fastener has none.
/// </param>
public sealed record ReliefProposal(string Phase, string Reason, Layout Base, PatchPlan Plan, int?[] Bottlenecks)
    : Proposal(Phase, Reason, Base)
{
    private const int MostCandidates = 6;

    /// <summary>Scores only the most promising candidate, for a joint on which each is dear.</summary>
    public bool ScoresOneCandidate { get; init; }

    internal override long MostSolves(int samples) =>
        (long)MostCandidates * samples + (long)Plan.Patches.Count * Plan.Solves;

    internal override async Task<Scored?> ScoreAsync(
        ILayoutScorer scorer, SearchRequest request, long budget, CancellationToken cancellation)
    {
        int samples = request.Samples.Count;
        int each = (int)Math.Min(Plan.Solves, (budget - (long)MostCandidates * samples) / Plan.Patches.Count);
        if (each <= samples)
            return null;
        var search = new PatchSearch(Base, Plan with { Solves = each }, request.Criterion, request.Samples);
        PatchResult found = await scorer.SearchPatchesAsync(search, cancellation);

        IEnumerable<Move> candidates = Candidates(found, request.Rules).Distinct().DefaultIfEmpty(Move.None);
        Move[] moves = [.. candidates.Take(ScoresOneCandidate ? 1 : MostCandidates)];

        // As its own base, a costly layout is solved once for its score, its map and its patches.
        Batch batch = ScoresOneCandidate
            ? new Batch(Base.After(moves[0]), [Move.None], request.Criterion, request.Samples)
            : new Batch(Base, moves, request.Criterion, request.Samples) { Cutoff = Threshold };
        Score[] scores = await scorer.ScoreAsync(batch, cancellation);
        return new Scored(
            [.. moves.Zip(scores, (move, score) => TrialOf(move, score))],
            Array.ConvertAll(scores, score => score.Measures),
            found.Solves + scores.Sum(score => (long)score.Solves),
            IsCutShort: each < Plan.Solves);
    }

    private protected override bool HasCandidatesOf(Iteration recorded) =>
        recorded is { Proposal: not RangeProposal, Trials.Count: >= 1 and <= MostCandidates };

    /// <summary>
    /// First the best remedy of every peak, then of ever fewer, since a patch may have misjudged the joint. Last come
    /// the other remedies of the widest.
    /// </summary>
    private IEnumerable<Move> Candidates(PatchResult found, ShopRules rules)
    {
        Remedy[] all = [.. Plan.Patches.Zip(found.Moves, Remedy.Of)];
        Remedy[] donors = [.. all.Where(remedy => remedy.Change < 0).OrderBy(CostOf)];
        IEnumerable<Remedy> RemediesOf(int rank, Remedy beside) => all
            .Where((remedy, i) => Bottlenecks[i] == rank && !remedy.Overlaps(beside))
            .SelectMany(remedy => remedy.Change == 0 ? [remedy] : Balanced(remedy, donors, beside))
            .Where(remedy => IsPromising(remedy) && rules.Allows(beside.With(remedy).AppliedTo(Base)))
            .OrderBy(CostOf);

        List<Remedy> growing = [Remedy.None];
        foreach (int rank in Bottlenecks.OfType<int>().Distinct().Order())
        {
            if (RemediesOf(rank, growing[^1]).FirstOrDefault() is { IsIdle: false } best)
                growing.Add(growing[^1].With(best));
        }

        Remedy[] fewer = [growing[^1], growing[growing.Count / 2], growing[growing.Count / 4]];
        return fewer.Concat(RemediesOf(0, Remedy.None))
            .Where(remedy => !remedy.IsIdle)
            .Select(remedy => Base.MoveTo(remedy.AppliedTo(Base)));
    }

    private double CostOf(Remedy remedy) => Plan.Aim == PatchAim.FewestDefects ? remedy.DefectChange : remedy.Peak;

    private bool IsPromising(Remedy remedy) => CostOf(remedy) < (Plan.Aim == PatchAim.FewestDefects ? 0 : Threshold);

    private static IEnumerable<Remedy> Balanced(Remedy gaining, Remedy[] donors, Remedy beside) =>
        donors.Where(donor => !donor.Overlaps(gaining) && !donor.Overlaps(beside)).Take(2).Select(gaining.With);

    /// <summary>The moves of patches that share no hole.</summary>
    /// <param name="Peak">The widest gap that any of them expects.</param>
    /// <param name="DefectChange">The defects that they expect to add, together.</param>
    private sealed record Remedy(Patch[] Patches, Move[] Moves, double Peak, double DefectChange)
    {
        public static Remedy None { get; } = new([], [], 0, 0);

        public int Change => Moves.Sum(move => move.Add.Length - move.Remove.Length);

        public bool IsIdle => Moves.All(move => move.IsNone);

        public static Remedy Of(Patch patch, PatchMove best) => new([patch], [best.Move], best.Peak, best.DefectChange);

        public bool Overlaps(Remedy other) =>
            Patches.Any(mine => other.Patches.Any(theirs => mine.Holes.AsSpan().ContainsAny(theirs.Holes)));

        public Remedy With(Remedy other) => new(
            [.. Patches, .. other.Patches], [.. Moves, .. other.Moves], Math.Max(Peak, other.Peak),
            DefectChange + other.DefectChange);

        public Layout AppliedTo(Layout layout) => Moves.Aggregate(layout, (so, move) => so.After(move));
    }
}
