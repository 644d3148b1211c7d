using FixtureMesh.Mechanics.Enumeration;
using FixtureMesh.Mechanics.Scoring;
using FixtureMesh.Search.Engine;
using Grpc.Core;

namespace FixtureMesh.Optimizer.Audit;

/// <summary>Solves an iteration's layouts again, and compares them with the record.</summary>
/// <param name="isFull">Solves every candidate and range, not only the layouts that were taken or became the best.</param>
internal sealed class ScoreCheck(SearchRequest request, ILayoutScorer scorer, bool isFull)
{
    private readonly Agreement _agreement = new(request);

    /// <summary>Returns the number of layouts that were solved.</summary>
    public async Task<long> CheckAsync(long position, Iteration iteration, CancellationToken cancellation)
    {
        try
        {
            int[] candidates = CandidatesToSolve(iteration);
            Score[] scores = await SolveAsync(iteration, candidates, cancellation);
            RangeProposal? range = isFull ? iteration.Proposal as RangeProposal : null;
            string? problem = candidates.Select((index, i) => CandidateProblem(iteration, index, scores[i]))
                .FirstOrDefault(IsProblem)
                ?? BaseProblem(iteration.Proposal, scores.AsSpan(candidates.Length))
                ?? StartProblem(iteration.Progress, scores)
                ?? await RangeProblemAsync(range, iteration.Trials, cancellation);
            return problem is null
                ? scores.Length + (range?.Range.Count ?? 0)
                : throw new AuditFault(position, problem);
        }
        catch (RpcException refusal) when (refusal.StatusCode == StatusCode.InvalidArgument)
        {
            throw new AuditFault(position, $"the solver refuses it: {refusal.Status.Detail}");
        }
    }

    private static bool IsProblem(string? problem) => problem is not null;

    /// <summary>
    /// The measures that the run's totals give for a candidate, if it became the best or a point of the curve.
    /// </summary>
    private static IEnumerable<Measures> RecordedMeasures(Iteration iteration, int index)
    {
        (Trial trial, Progress progress) = (iteration.Trials[index], iteration.Progress);
        (long, double) entry = (progress.Iterations, trial.Value);
        Layout LayoutOf(Trial tried) => iteration.Proposal.Base.After(tried.Move);
        if (progress.Best is { } best && (best.Iteration, best.Value) == entry && LayoutOf(trial).Equals(best.Layout))
            yield return best.Measures;
        foreach (CurvePoint point in progress.Curve.Where(point => (point.Iteration, point.Value) == entry))
        {
            bool IsLikeIt(Trial tried) => tried.Value == trial.Value && LayoutOf(tried).Count == point.Fasteners;
            if (IsLikeIt(trial) && !iteration.Trials.Take(index).Any(IsLikeIt))
                yield return point.Measures;
        }
    }

    private static string? StartProblem(Progress progress, Score[] scores)
    {
        bool agrees = scores.Length > 0 && Agreement.OnGap(progress.StartMaxGap, scores[0].Measures.MaxGap);
        return progress.Iterations > 1 || agrees ? null : "the start layout's gap is not the one that it solves to";
    }

    private int[] CandidatesToSolve(Iteration iteration) =>
    [
        .. Enumerable.Range(0, iteration.Trials.Count)
            .Where(index => isFull || index == iteration.Chosen || RecordedMeasures(iteration, index).Any()),
    ];

    /// <summary>Scores the candidates, and after them the base if the iteration states its value.</summary>
    private async Task<Score[]> SolveAsync(Iteration iteration, int[] candidates, CancellationToken cancellation)
    {
        if (candidates.Length == 0)
            return [];
        List<Move> moves = [.. candidates.Select(index => iteration.Trials[index].Move)];
        if (iteration.Proposal.BaseValue is not null)
            moves.Add(Move.None);
        var batch = new Batch(iteration.Proposal.Base, moves, request.Criterion, request.Samples);
        return await scorer.ScoreAsync(batch, cancellation);
    }

    private string? CandidateProblem(Iteration iteration, int index, Score score)
    {
        Trial trial = iteration.Trials[index];
        if (!_agreement.OnValue(trial.Value, score.Value, trial.IsAbandoned))
            return $"candidate {index} is recorded at {trial.Value}, but solves to {score.Value}";
        if (iteration.Proposal.IsGuided && !_agreement.OnValue(trial.Guide, score.Guide, trial.IsAbandoned))
            return $"candidate {index} is recorded at a guide of {trial.Guide}, but solves to {score.Guide}";
        return RecordedMeasures(iteration, index)
            .Where(recorded => !_agreement.OnMeasures(recorded, score.Measures))
            .Select(recorded => $"the best layout is recorded with {recorded}, but solves to {score.Measures}")
            .FirstOrDefault();
    }

    private string? BaseProblem(Proposal proposal, ReadOnlySpan<Score> ofBase) =>
        ofBase is [Score score] && !_agreement.OnValue(proposal.BaseValue!.Value, score.Value)
            ? $"the base layout is recorded at {proposal.BaseValue}, but solves to {score.Value}"
            : null;

    private async Task<string?> RangeProblemAsync(
        RangeProposal? proposal, IReadOnlyList<Trial> trials, CancellationToken cancellation)
    {
        if (proposal is null)
            return null;
        double bound = (trials.Count > 0 ? trials[0].Value : proposal.Threshold) - _agreement.ValueTolerance;
        var scan = new RangeScan(proposal.Base, proposal.Range, request.Criterion, request.Samples, bound);
        RangeResult again = await scorer.ScanAsync(scan, cancellation);
        return again.Best is { } missed
            ? $"its range holds a layout at {missed.Score.Value}, better than it records"
            : null;
    }
}
