using FixtureMesh.Hosting.Wire;
using FixtureMesh.Mechanics.Enumeration;
using FixtureMesh.Mechanics.Scoring;
using FixtureMesh.Optimizer.Runs;
using FixtureMesh.Search.Engine;
using Grpc.Core;

namespace FixtureMesh.Optimizer.Audit;

/// <summary>Solves an iteration's layouts again, and compares them with the record.</summary>
/// <param name="isFull">Solves every candidate and range, not only the layouts that were taken or became the best.</param>
internal sealed class ScoreCheck(SearchRequest request, V1.Joint joint, ILayoutScorer scorer, bool isFull)
{
    private const double GapTolerance = 1e-6;

    /// <summary>The same, for a defect probability: less than one defect.</summary>
    private readonly double _shareTolerance = Math.Min(GapTolerance, 0.25 / request.Joint.Nodes / request.Joint.Interfaces / request.Samples.Count);

    private double ValueTolerance => request.Criterion.Objective == Objective.MaxGap ? GapTolerance : _shareTolerance;

    /// <summary>Returns the number of layouts that were solved.</summary>
    public async Task<long> CheckAsync(long position, Iteration iteration, CancellationToken cancellation)
    {
        try
        {
            (long solved, string? problem) = await CompareAsync(iteration, cancellation);
            return problem is null ? solved : throw new AuditFault(position, problem);
        }
        catch (RpcException refusal) when (refusal.StatusCode == StatusCode.InvalidArgument)
        {
            throw new AuditFault(position, $"the solver refuses it: {refusal.Status.Detail}");
        }
    }

    public async Task CheckFindingsAsync(V1.RunEvent last, CancellationToken cancellation)
    {
        if (last.Finished?.Findings is not V1.Findings recorded || last.Progress.ToProgress().Best is not Standing best)
            return;
        V1.Findings found = await RunReport.MakeAsync(request, joint, best, scorer, cancellation);
        (V1.HoldOut was, V1.HoldOut now) = (recorded.HoldOut ?? new(), found.HoldOut ?? new());
        bool agrees = (was.Samples, was.Overfitted, recorded.OpenNodeCount, recorded.OpenNodes.Count) == (now.Samples, now.Overfitted, found.OpenNodeCount, found.OpenNodes.Count)
            && Agrees(was.Measures.ToMeasures(), now.Measures.ToMeasures())
            && Math.Abs(was.FailureRateLow - now.FailureRateLow) + Math.Abs(was.FailureRateHigh - now.FailureRateHigh) <= 1e-6
            && recorded.OpenNodes.Zip(found.OpenNodes)
            .All(pair => Math.Abs(pair.First.Gap - pair.Second.Gap) <= GapTolerance && Equals(pair.First.Node, pair.Second.Node));
        if (!agrees)
            throw new AuditFault(last.Sequence, "its held-out measures or its open nodes are not those that its layout solves to");
    }

    private async Task<(long Solved, string? Problem)> CompareAsync(Iteration iteration, CancellationToken cancellation)
    {
        (Proposal proposal, IReadOnlyList<Trial> trials, Progress progress) = (iteration.Proposal, iteration.Trials, iteration.Progress);
        Measures? RecordedMeasures(int index)
        {
            (double value, Move move) = (trials[index].Value, proposal.Moves[index]);
            return progress.Best is { } best && (best.Iteration, best.Value) == (progress.Iterations, value) && proposal.Base.After(move).Equals(best.Layout)
                ? best.Measures
                : progress.Curve.FirstOrDefault(point => (point.Iteration, point.Value) == (progress.Iterations, value)
                    && Enumerable.Range(0, index).All(earlier => trials[earlier].Value != value))?.Measures;
        }

        int[] indexes = [.. Enumerable.Range(0, trials.Count).Where(index => isFull || index == iteration.Chosen || RecordedMeasures(index) is not null)];
        List<Move> moves = [.. indexes.Select(index => proposal.Moves[index])];
        if (proposal.BaseValue is not null && moves.Count > 0)
            moves.Add(Move.None);
        Score[] scores = moves.Count == 0 ? [] : await scorer.ScoreAsync(new Batch(proposal.Base, moves, request.Criterion, request.Samples), cancellation);

        foreach ((int index, Score score) in indexes.Zip(scores))
        {
            Trial trial = trials[index];
            if (!Agrees(trial.Value, score.Value, trial.IsAbandoned) || (proposal.IsGuided && !Agrees(trial.Guide, score.Guide, trial.IsAbandoned)))
                return (0, $"candidate {index} is recorded at " + (Agrees(trial.Value, score.Value, trial.IsAbandoned)
                    ? $"a guide of {trial.Guide}, but solves to {score.Guide}"
                    : $"{trial.Value}, but solves to {score.Value}"));
            if (RecordedMeasures(index) is Measures recorded && !Agrees(recorded, score.Measures))
                return (0, $"the best layout is recorded with {recorded}, but solves to {score.Measures}");
        }

        if (scores.Length > indexes.Length && !Agrees(proposal.BaseValue!.Value, scores[^1].Value, isLowerBound: false))
            return (0, $"the base layout is recorded at {proposal.BaseValue}, but solves to {scores[^1].Value}");
        if (progress.Iterations == 1 && !(scores.Length > 0 && Math.Abs(progress.StartMaxGap - scores[0].Measures.MaxGap) <= GapTolerance))
            return (0, "the start layout's gap is not the one that it solves to");
        if (!isFull || proposal.Range is not LayoutRange range)
            return (scores.Length, null);

        double bound = (trials.Count > 0 ? trials[0].Value : proposal.Threshold) - ValueTolerance;
        RangeResult again = await scorer.ScanAsync(new RangeScan(proposal.Base, range, request.Criterion, request.Samples, bound), cancellation);
        return (scores.Length + range.Count, again.Best is { } missed ? $"its range holds a layout at {missed.Score.Value}, better than it records" : null);
    }

    // A penalized value can be so large that its own rounding exceeds the tolerance.
    private bool Agrees(double recorded, double solved, bool isLowerBound) =>
        (isLowerBound ? recorded - solved : Math.Abs(recorded - solved)) <= ValueTolerance + 1e-9 * Math.Abs(solved);

    private bool Agrees(Measures recorded, Measures solved) =>
        Math.Abs(recorded.MaxGap - solved.MaxGap) <= GapTolerance
        && Math.Abs(recorded.DefectProbability - solved.DefectProbability) <= _shareTolerance
        && Math.Abs(recorded.AssemblyFailureRate - solved.AssemblyFailureRate) <= _shareTolerance
        && Math.Abs(recorded.MaxContactForce - solved.MaxContactForce) <= 1e-4 * solved.MaxContactForce + 1e-9;
}
