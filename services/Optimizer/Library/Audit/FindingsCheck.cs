using FixtureMesh.Mechanics.Drilling;
using FixtureMesh.Mechanics.Fastening;
using FixtureMesh.Mechanics.Scoring;
using FixtureMesh.Optimizer.Runs;
using FixtureMesh.Optimizer.Solving;
using FixtureMesh.Search.Engine;
using FixtureMesh.Wire;

namespace FixtureMesh.Optimizer.Audit;

/// <summary>Solves a run's layout again, and compares its findings with that.</summary>
internal sealed class FindingsCheck(SearchRequest request, V1.Joint joint, RemoteScorer scorer)
{
    public async Task CheckAsync(V1.RunEvent last, CancellationToken cancellation)
    {
        if (last.Finished.Findings is not V1.Findings recorded)
            return;
        BestLayout best = last.Progress.ToProgress().Best!;
        if (!await AgreesOnHoldOutAsync(recorded.HoldOut, best, last.FormatVersion, cancellation))
            throw new AuditFault(last.Sequence, "its held-out result is not the one that its layout solves to");
        double[] gaps = await scorer.JudgedGapsAsync(request, best.Layout, cancellation);
        if (!AgreesOnOpenNodes(recorded, best, gaps))
            throw new AuditFault(last.Sequence, "its open nodes are not those that its layout solves to");
        if (!AgreesOnDrilling(recorded, await RunReport.DrillAsync(request, best.Layout, scorer, cancellation)))
            throw new AuditFault(last.Sequence, "its worst hole is not the one that its layout solves to");
        if (!await AgreesOnSlackAsync(recorded, best.Layout, cancellation))
            throw new AuditFault(last.Sequence, "its slack fasteners are not those that its steps solve to");
        var worstGaps = new WorstGapCheck(request, joint, scorer);
        if (!await worstGaps.AgreesAsync(recorded, best, last.FormatVersion, cancellation))
            throw new AuditFault(last.Sequence, "its worst place is not the one that its layout solves to");
        if (!AgreesOnBottleneck(recorded, best.Layout, gaps))
            throw new AuditFault(last.Sequence, "its gap elsewhere is not the one that its layout solves to");
    }

    private bool AgreesOnBottleneck(V1.Findings findings, Layout layout, double[] gaps)
    {
        V1.Bottleneck? solved = Bottlenecks.Measure(request, joint, layout, findings.Worst, gaps);
        if (findings.Bottleneck is not { } recorded || solved is null)
            return findings.Bottleneck is null && solved is null;
        return Agreement.OnGap(recorded.Radius, solved.Radius)
            && Agreement.OnGap(recorded.GapElsewhere, solved.GapElsewhere)
            && Agreement.OnGap(recorded.TypicalGap, solved.TypicalGap);
    }

    private static bool HasStatisticsOf(V1.HoldOut recorded, V1.HoldOut expected)
    {
        static bool AreClose(double a, double b) => Math.Abs(a - b) <= 1e-6;
        return (recorded.Samples, recorded.Overfitted) == (expected.Samples, expected.Overfitted)
            && AreClose(recorded.FailureRateLow, expected.FailureRateLow)
            && AreClose(recorded.FailureRateHigh, expected.FailureRateHigh)
            && recorded.HasPValue == expected.HasPValue
            && AreClose(recorded.PValue, expected.PValue);
    }

    private bool AgreesOnDrilling(V1.Findings recorded, DrilledHole[]? drilled)
    {
        if (drilled is null or [])
            return (recorded.HasMaxDrillingGap, recorded.MaxDrillingGap, recorded.WorstHole) == (drilled is [], 0, "");
        double widest = drilled.Max(hole => hole.Gap);
        return recorded.HasMaxDrillingGap && Agreement.OnGap(recorded.MaxDrillingGap, widest)
            && drilled.Any(hole =>
                joint.Holes[hole.Hole].Id == recorded.WorstHole && Agreement.OnGap(hole.Gap, widest));
    }

    /// <summary>A fastener with a trace of force may have been counted either way.</summary>
    private async Task<bool> AgreesOnSlackAsync(V1.Findings recorded, Layout layout, CancellationToken cancellation)
    {
        if (!layout.IsOrdered || await scorer.LastStepAsync(layout, request.Samples, cancellation) is not { } last)
            return recorded.Slack.Count == 0;
        IEnumerable<string> Below(double share) => layout.Steps.Distinct().Zip(last.Forces)
            .Where(fastener => fastener.Second <= share * request.Joint.Holes[fastener.First].Force)
            .Select(fastener => joint.Holes[fastener.First].Id);
        return !Below(StepTable.SlackShare / 100).Except(recorded.Slack).Any()
            && recorded.Slack.Intersect(Below(StepTable.SlackShare * 100)).Count() == recorded.Slack.Count;
    }

    private async Task<bool> AgreesOnHoldOutAsync(
        V1.HoldOut? recorded, BestLayout best, int format, CancellationToken cancellation)
    {
        Batch? batch = RunReport.HeldOutBatch(request, best);
        if (batch is null || recorded?.Measures is null)
            return batch is null && recorded is null;
        Measures measures = recorded.Measures.ToMeasures();
        var agreement = new Agreement(batch.Criterion, (double)request.Joint.ZonePoints.Length * batch.Samples.Count);
        string? ProblemOf(Solved[] solved) => Agreement.OnMeasures(measures, solved[0]) ? null : "its measures differ";
        if (await agreement.CheckAsync(scorer, batch, ProblemOf, cancellation) is not null)
            return false;
        V1.HoldOut expected = RunReport.Judge(request, best, measures);
        return HasStatisticsOf(recorded, format == 1 ? FormatOne.Judged(expected, best) : expected);
    }

    /// <summary>Nodes whose gaps are equal but for rounding may come in any order, so this goes by rank.</summary>
    private bool AgreesOnOpenNodes(V1.Findings recorded, BestLayout best, double[] gaps)
    {
        if (best.Measures.FailureRate == 0)
            return recorded is { OpenNodeCount: 0, OpenNodes.Count: 0 };
        Dictionary<V1.Node, double> unlisted =
            request.JudgedNodes.ToDictionary(node => joint.Nodes[node], node => gaps[node]);
        double[] widestFirst = [.. unlisted.Values.OrderDescending()];
        int CountOver(double margin) => widestFirst.Count(gap => gap > request.Criterion.Tolerance + margin);

        bool IsAtItsRank(V1.OpenNode open, double gapOfRank) =>
            open.Node is not null && unlisted.Remove(open.Node, out double gap)
            && Agreement.OnGap(open.Gap, gap) && Agreement.OnGap(open.Gap, gapOfRank);
        return recorded.OpenNodeCount >= CountOver(Agreement.Edge)
            && recorded.OpenNodeCount <= CountOver(-Agreement.Edge)
            && recorded.OpenNodes.Count == Math.Min(recorded.OpenNodeCount, RunReport.MostOpenNodes)
            && recorded.OpenNodes.Zip(widestFirst, IsAtItsRank).All(agrees => agrees);
    }
}
