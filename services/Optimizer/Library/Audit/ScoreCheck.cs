using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Enumeration;
using FixtureMesh.Mechanics.Scoring;
using FixtureMesh.Search.Engine;
using Grpc.Core;

namespace FixtureMesh.Optimizer.Audit;

/// <summary>Solves an iteration's layouts again, and compares them with the record.</summary>
/// <param name="isFull">Solves every candidate and range, not only the layouts that were taken or became the best.</param>
internal sealed class ScoreCheck(SearchRequest request, ILayoutScorer scorer, bool isFull)
{
    /// <summary>Returns the number of layouts that were solved.</summary>
    public async Task<long> CheckAsync(long position, Iteration iteration, CancellationToken cancellation)
    {
        try
        {
            SearchRequest asked = RequestOf(iteration.Proposal);
            var agreement = new Agreement(asked.Criterion, asked.Pairs);
            int[] candidates = CandidatesToSolve(iteration);
            var batch =
                new Batch(iteration.Proposal.Base, MovesOf(iteration, candidates), asked.Criterion, asked.Samples);
            RangeProposal? range = isFull && !iteration.IsCutShort ? iteration.Proposal as RangeProposal : null;

            string? ProblemOf(Solved[] solved) =>
                candidates.Select((index, i) => CandidateProblem(agreement, iteration, index, solved[i]))
                    .FirstOrDefault(problem => problem is not null)
                ?? BaseProblem(agreement, iteration.Proposal, solved.AsSpan(candidates.Length))
                ?? StartProblem(iteration.Progress, solved);
            string? problem = candidates.Length > 0
                ? await agreement.CheckAsync(asked.ScorerFrom(scorer), batch, ProblemOf, cancellation)
                : ProblemOf([]);
            problem ??= await RangeProblemAsync(asked, agreement, range, iteration.Trials, cancellation);
            if (candidates.Length > 0)
                problem ??= await DrawCheck.ProblemOfAsync(request, scorer, iteration, cancellation);
            return problem is null
                ? batch.Moves.Count + (range?.Range.Count ?? 0)
                : throw new AuditFault(position, problem);
        }
        catch (RpcException refusal) when (refusal.StatusCode == StatusCode.InvalidArgument)
        {
            throw new AuditFault(position, $"the solver refuses it: {refusal.Status.Detail}");
        }
    }

    /// <summary>
    /// The measures that the run's totals give for a candidate, if it became the best or a point of the curve.
    /// </summary>
    private static IEnumerable<Measures> RecordedMeasures(Iteration iteration, int index)
    {
        (Trial trial, Progress progress) = (iteration.Trials[index], iteration.Progress);
        (long, double) entry = (progress.Iterations, trial.Merit);
        Layout LayoutOf(Trial tried) => iteration.Proposal.Base.After(tried.Move);
        if (progress.Best is { } best && (best.Iteration, best.Merit) == entry && LayoutOf(trial).Equals(best.Layout))
            yield return best.Measures;
        foreach (CurvePoint point in progress.Curve.Where(point => (point.Iteration, point.Merit) == entry))
        {
            bool IsLikeIt(Trial tried) => tried.Merit == trial.Merit && LayoutOf(tried).Count == point.Fasteners;
            if (IsLikeIt(trial) && !iteration.Trials.Take(index).Any(IsLikeIt))
                yield return point.Measures;
        }
    }

    private static string? StartProblem(Progress progress, Solved[] solved)
    {
        bool agrees = solved.Length > 0 && Agreement.OnGap(progress.StartMaxGap, solved[0].Most.MaxGap);
        return progress.Iterations > 1 || agrees ? null : "the start layout's gap is not the one that it solves to";
    }

    /// <summary>The candidates' moves, and after them the base if the iteration states its value.</summary>
    private static List<Move> MovesOf(Iteration iteration, int[] candidates)
    {
        List<Move> moves = [.. candidates.Select(index => iteration.Trials[index].Move)];
        if (moves.Count > 0 && iteration.Proposal.BaseMerit is not null)
            moves.Add(Move.None);
        return moves;
    }

    private static string? CandidateProblem(Agreement agreement, Iteration iteration, int index, Solved solved)
    {
        Trial trial = iteration.Trials[index];
        bool isAChance = iteration.Proposal is DrawProposal && Chance.At(trial.Merit) is not null;
        if (!isAChance && !agreement.OnMerit(trial.Merit, solved, trial.IsAbandoned))
            return $"candidate {index} is recorded at {trial.Merit}, but solves to {solved.Most}";
        return RecordedMeasures(iteration, index)
            .Where(recorded => !Agreement.OnMeasures(recorded, solved))
            .Select(recorded => $"the best layout is recorded with {recorded}, but solves to {solved.Most}")
            .FirstOrDefault();
    }

    private static string? BaseProblem(Agreement agreement, Proposal proposal, ReadOnlySpan<Solved> ofBase) =>
        ofBase is [Solved solved] && !agreement.OnMerit(proposal.BaseMerit!.Value, solved)
            ? $"the base layout is recorded at {proposal.BaseMerit}, but solves to {solved.Most}"
            : null;

    /// <summary>A layout that is tried on draws is scored on the request's own samples too.</summary>
    private SearchRequest RequestOf(Proposal proposal)
    {
        SearchRequest asked = request.Without(proposal.Waived).CheckedWith(proposal.CheckForce);
        return proposal.Scenario is { Samples.Count: > 0 } scenario ? asked.On(scenario) : asked;
    }

    private int[] CandidatesToSolve(Iteration iteration) =>
    [
        .. Enumerable.Range(0, iteration.Trials.Count)
            .Where(index => isFull || index == iteration.Chosen || RecordedMeasures(iteration, index).Any()),
    ];

    private async Task<string?> RangeProblemAsync(
        SearchRequest asked, Agreement agreement, RangeProposal? proposal, IReadOnlyList<Trial> trials,
        CancellationToken cancellation)
    {
        if (proposal is null)
            return null;
        double bound = agreement.ClearlyBelow(trials.Count > 0 ? trials[0].Merit : proposal.Threshold);
        var scan = new RangeScan(proposal.Base, proposal.Range, agreement.Strict, asked.Samples, bound);
        RangeResult again = await asked.ScorerFrom(scorer).ScanAsync(scan, cancellation);
        return again.Best is { } missed
            ? $"its range holds a layout at {missed.Score.Merit}, better than it records"
            : null;
    }
}
