using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Contact;
using FixtureMesh.Mechanics.Scoring;

namespace FixtureMesh.Mechanics.Straining;

/// <summary>
/// Scores a batch on a joint whose faces are too many to read for each candidate. It first reads only the faces that
/// are most strained under the batch's base, which gives a lower bound. Each candidate that stays under the cutoff is
/// then confirmed on all faces. The watched faces depend on the batch alone, and so does every score.
/// </summary>
internal sealed class StrainWatch(BatchScorer scorer)
{
    private readonly Recent<(Layout, ValueList<int>, StrainLimit), Task<ValueList<PartFace>>> _watches = new(most: 8);

    public bool Pays(Batch batch) =>
        batch is { Criterion: { Limits.Strain: not null, WatchedFaces.Count: 0 }, Moves.Count: > 1, Base.Count: > 0 }
        && double.IsFinite(batch.Cutoff) && scorer.Condition.Gauges is Insides { AreSlowToRead: true };

    /// <param name="score">Scores a batch under its own criterion.</param>
    public async Task<Score[]> ScoreAsync(Batch batch, Func<Batch, Task<Score[]>> score, CancellationToken cancellation)
    {
        var key = (batch.Base, (ValueList<int>)[.. batch.Samples], batch.Criterion.Limits.Strain!);
        ValueList<PartFace> watched = await _watches.Get(key, () => ChooseAsync(batch)).WaitAsync(cancellation);
        Score[] bounds = await score(batch with { Criterion = batch.Criterion with { WatchedFaces = watched } });
        int[] hopeful = [.. Enumerable.Range(0, bounds.Length).Where(move => !batch.IsOverCutoff(bounds[move]))];
        Score[] scores = Array.ConvertAll(bounds, bound => bound with { IsAbandoned = true });
        if (hopeful.Length == 0)
            return scores;

        Score[] confirmed = await score(batch with { Moves = Array.ConvertAll(hopeful, move => batch.Moves[move]) });
        foreach ((int move, Score whole) in hopeful.Zip(confirmed))
            scores[move] = whole;
        return scores;
    }

    /// <summary>Other calls wait for it too, so no caller's cancellation stops it.</summary>
    private async Task<ValueList<PartFace>> ChooseAsync(Batch batch)
    {
        ContactField[] fields = await scorer.SolveAsync(batch.Base, batch.Samples, CancellationToken.None);
        var insides = (Insides)scorer.Condition.Gauges!;
        return await scorer.Solver.Threads.RunAsync(
            () => insides.FacesToWatch(batch.Base, fields, batch.Criterion.Limits.Strain!), CancellationToken.None);
    }
}
