using FixtureMesh.ContactSolver.Caching;
using FixtureMesh.Domain;
using FixtureMesh.Hosting.Calls;
using FixtureMesh.Mechanics.Contact;
using FixtureMesh.Mechanics.Scoring;

namespace FixtureMesh.ContactSolver;

/// <summary>The aircraft that a call is about, and the scorer that holds them.</summary>
/// <param name="Samples">Their indexes in that scorer.</param>
/// <param name="AsAsked">By such an index, the one that the caller knows.</param>
internal sealed record AskedSamples(BatchScorer Scorer, int[] Samples, Func<int, int> AsAsked)
{
    /// <summary>
    /// Gaps that were measured with fasteners in place are solved once for each case of their contacts, and the worst
    /// counts. The caller sees one sample and one solve. The likeliest case of every sample comes first.
    /// </summary>
    public int Cases { get; private init; } = 1;

    public static AskedSamples In(LoadedModel model, IReadOnlyList<int> samples)
    {
        (int[] own, int measured) = (SolverRequests.ToSamples(samples, model.Shape), model.Shape.Samples);
        BatchScorer scorer = model.WithExtremes ?? model.Scorer;
        int cases = scorer.Condition.Shape.Samples / measured;
        int[] all = [.. from each in Enumerable.Range(0, cases) from sample in own select each * measured + sample];
        return new AskedSamples(scorer, all, index => index % measured) { Cases = cases };
    }

    /// <summary>With draws, the indexes past the measured samples stand for those.</summary>
    public static async Task<AskedSamples> InAsync(
        LoadedModel model, IReadOnlyList<int> samples, V1.Draws? given, CancellationToken cancellation)
    {
        if (given is null)
            return In(model, samples);
        Draws draws = await model.PrepareAsync(given, cancellation);
        int drawn = samples.Count(sample => sample >= model.Shape.Samples);
        Refusal.Unless(
            drawn is > 0 && drawn <= V1.Limits.DrawsAsSamples
            && samples.Min() >= 0 && samples.Distinct().Count() == samples.Count,
            "samples",
            $"must be distinct indexes, of which 1 to {V1.Limits.DrawsAsSamples} are of draws");
        BatchScorer scorer = await model.Scorer.Draws.ScorerOfAsync(draws, samples).WaitAsync(cancellation);
        return new AskedSamples(scorer, [.. Enumerable.Range(0, samples.Count)], slot => samples[slot]);
    }

    public long SolvesAsAsked(long solves) => (solves + Cases - 1) / Cases;

    /// <summary>One aircraft fails as a whole if any of its cases does.</summary>
    public Score ScoreAsAsked(Score score)
    {
        if (Cases == 1)
            return score;
        Measures measures = score.Measures;
        foreach (Measure rate in Objective.All.Select(objective => objective.Gap.FailureRate).Where(measures.Has))
            measures = Samples.Length == Cases ? measures.With(rate, Math.Ceiling(measures[rate])) : measures;
        return score with { Measures = measures, Solves = (int)SolvesAsAsked(score.Solves) };
    }

    /// <summary>For each sample, its case with the widest gap, and the contact force of its likeliest.</summary>
    public IEnumerable<(int Sample, SampleMeasures Found)> WorstOf(SampleMeasures[] found) =>
        from cases in Samples.Zip(found).GroupBy(each => AsAsked(each.First), each => each.Second)
        let worst = cases.MaxBy(each => each.Widest?.Gap)
        select (cases.Key, worst with { Measures = WithForcesOf(cases.First().Measures, worst.Measures) });

    /// <summary>For each sample, the solution of its likeliest case, with each point's widest gap of any.</summary>
    public async Task<ContactField[]> SolveAsync(Layout layout, CancellationToken cancellation)
    {
        ContactField[] fields = await Scorer.SolveAsync(layout, Samples, cancellation);
        int asked = Samples.Length / Cases;
        foreach ((int index, ContactField extreme) in fields.Index().Skip(asked))
        {
            double[] gaps = fields[index % asked].Gaps;
            for (int point = 0; point < gaps.Length; point++)
                gaps[point] = Math.Max(gaps[point], extreme.Gaps[point]);
        }

        return fields[..asked];
    }

    private static Measures WithForcesOf(Measures likeliest, Measures worst) =>
        new[] { Measure.MaxContactForce, Measure.PeakContactForce }
            .Where(likeliest.Has)
            .Aggregate(worst, (merged, force) => merged.With(force, likeliest[force]));
}
