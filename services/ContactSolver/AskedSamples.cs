using FixtureMesh.ContactSolver.Caching;
using FixtureMesh.Domain;
using FixtureMesh.Hosting.Calls;
using FixtureMesh.Mechanics.Scoring;

namespace FixtureMesh.ContactSolver;

/// <summary>The aircraft that a call is about, and the scorer that holds them.</summary>
/// <param name="Samples">Their indexes in that scorer.</param>
/// <param name="AsAsked">By such an index, the one that the caller knows.</param>
internal sealed record AskedSamples(BatchScorer Scorer, int[] Samples, Func<int, int> AsAsked)
{
    /// <summary>With draws, the indexes past the measured samples stand for those.</summary>
    public static async Task<AskedSamples> InAsync(
        LoadedModel model, IReadOnlyList<int> samples, V1.Draws? given, CancellationToken cancellation)
    {
        if (given is null)
            return new AskedSamples(model.Scorer, SolverRequests.ToSamples(samples, model.Shape), sample => sample);
        Draws draws = await model.PrepareAsync(given, cancellation);
        int drawn = samples.Count(sample => sample >= model.Shape.Samples);
        Refusal.Unless(
            drawn is > 0 && drawn <= V1.Limits.DrawsAsSamples
            && samples.Min() >= 0 && samples.Distinct().Count() == samples.Count,
            "samples",
            $"must be distinct indexes, of which 1 to {V1.Limits.DrawsAsSamples} are of draws");
        BatchScorer scorer = model.Scorer.Draws.ScorerOf(draws, samples);
        return new AskedSamples(scorer, [.. Enumerable.Range(0, samples.Count)], slot => samples[slot]);
    }
}
