using System.Runtime.CompilerServices;
using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Mechanics.Contact;
using FixtureMesh.Mechanics.Enumeration;
using FixtureMesh.Mechanics.Patches;

namespace FixtureMesh.Mechanics.Scoring;

/// <summary>
/// Scores batches under one condition. How a batch is cut into pieces, and which thread takes each, changes no bit of
/// any score.
/// </summary>
/// <param name="workspaces">Those of the condition's structure.</param>
public sealed class BatchScorer(ContactCondition condition, WorkspacePool workspaces)
{
    private readonly SolverThreads _threads = workspaces.Threads;
    private readonly Contacts?[] _latest = new Contacts?[condition.Shape.Samples];

    public ContactCondition Condition => condition;

    private int Points => condition.Structure.Points;

    public async Task<Score[]> ScoreAsync(Batch batch, CancellationToken cancellation)
    {
        if (batch.Moves.Count == 1 && batch.Samples.Count > 1 && double.IsPositiveInfinity(batch.Cutoff))
            return [await ScoreBySampleAsync(batch, cancellation)];

        var scores = new Score[batch.Moves.Count];
        List<Piece> pieces = Piece.Plan(batch, _threads.Idle, Points);
        await _threads.ForEachAsync(pieces.Count, index =>
        {
            Piece piece = pieces[index];
            Use(piece.Base, workspace => ScorePiece(workspace, batch, piece)).CopyTo(scores, piece.First);
        }, cancellation);
        return scores;
    }

    /// <summary>Returns every point's gap and contact force, for each of the samples.</summary>
    public Task<ContactField[]> SolveAsync(Layout layout, IReadOnlyList<int> samples, CancellationToken cancellation) =>
        EachSampleAsync(layout, samples, ContactField.Of, cancellation);

    /// <summary>Goes through a range of layouts on one thread, and returns the best that is below the cutoff.</summary>
    public async Task<RangeResult> ScanAsync(RangeScan scan, CancellationToken cancellation)
    {
        // All scans share the inverse of M, so it is made outside their turns, where none can hold it up or cancel it.
        _ = condition.Structure.Stiffness;
        return await _threads.RunAsync(
            () => Use(Layout.Empty, workspace => new RangeScanner(workspace, scan).Run()), cancellation);
    }

    /// <summary>Anneals each patch on a thread and a small model of its own.</summary>
    public async Task<PatchResult> SearchPatchesAsync(PatchSearch search, CancellationToken cancellation)
    {
        (ContactField Field, double Energy) Read(ContactState anchor) =>
            (ContactField.Of(anchor), SmoothOf(anchor, search.Criterion));
        var solved = await EachSampleAsync(search.Base, search.Samples, Read, cancellation);
        (ContactField[] fields, double energy) = (Array.ConvertAll(solved, sample => sample.Field), solved.Sum(sample => sample.Energy));
        var walks = new (Move Move, int Solves)[search.Plan.Patches.Count];
        void Walk(int index) =>
            walks[index] = PatchWalk.Run(condition, search, fields, energy, search.Plan.Patches[index]);
        await _threads.ForEachAsync(walks.Length, Walk, cancellation);
        return new PatchResult(Array.ConvertAll(walks, walk => walk.Move), walks.Sum(walk => (long)walk.Solves));
    }

    private async Task<T[]> EachSampleAsync<T>(Layout layout, IReadOnlyList<int> samples, Func<ContactState, T> read, CancellationToken cancellation)
    {
        var results = new T[samples.Count];
        void Solve(int index) =>
            results[index] = Use(layout, workspace => read(workspace.AnchorAt(layout, samples[index])));
        await _threads.ForEachAsync(results.Length, Solve, cancellation);
        return results;
    }

    private T Use<T>(Layout near, Func<Workspace, T> work) => workspaces.Use(condition, _latest, near, work);

    private double SmoothOf(ContactState anchor, Criterion criterion) =>
        Tally.Of(condition, anchor.Gaps, 0, criterion).Smooth;

    // Sample by sample, so that one sample's rows of M stay in cache for all the candidates.
    [MethodImpl(Simd.Hot)]
    private Score[] ScorePiece(Workspace workspace, Batch batch, Piece piece)
    {
        var tallies = new Tally[piece.Moves.Length];
        var scores = new Score[piece.Moves.Length];
        int live = scores.Length;
        foreach (int sample in WorstFirst(workspace, batch, piece.Base))
        {
            ContactState anchor = workspace.AnchorAt(piece.Base, sample);
            for (int i = 0; i < scores.Length; i++)
            {
                if (IsOverCutoff(scores[i], batch))
                    continue;
                workspace.Solve(anchor, piece.Base, piece.Moves[i]);
                tallies[i] += workspace.Measure(batch.Criterion);
                scores[i] = tallies[i].ToScore(condition.Shape, batch.Criterion, batch.Samples.Count);
                live -= IsOverCutoff(scores[i], batch) ? 1 : 0;
            }

            if (live == 0)
                break;
        }

        return scores;
    }

    private static bool IsOverCutoff(in Score score, Batch batch) => score.Solves > 0 && (batch.IsGuided ? score.Guide : score.Value) > batch.Cutoff;

    /// <summary>The samples that are worst for the base are the likeliest to put a candidate over the cutoff.</summary>
    private IReadOnlyList<int> WorstFirst(Workspace workspace, Batch batch, Layout layout)
    {
        if (batch.Samples.Count == 1 || double.IsPositiveInfinity(batch.Cutoff))
            return batch.Samples;
        double SmoothAt(int sample) => SmoothOf(workspace.AnchorAt(layout, sample), batch.Criterion);
        return [.. batch.Samples.OrderByDescending(SmoothAt)];
    }

    /// <summary>A lone layout has only its samples to spread over the threads.</summary>
    private async Task<Score> ScoreBySampleAsync(Batch batch, CancellationToken cancellation)
    {
        Piece piece = Piece.Plan(batch, 1, Points)[0];
        var tallies = new Tally[batch.Samples.Count];
        await _threads.ForEachAsync(tallies.Length, index => tallies[index] = Use(piece.Base, workspace =>
        {
            workspace.Solve(workspace.AnchorAt(piece.Base, batch.Samples[index]), piece.Base, piece.Moves[0]);
            return workspace.Measure(batch.Criterion);
        }), cancellation);
        Tally total = tallies.Aggregate(default(Tally), (sum, tally) => sum + tally);
        return total.ToScore(condition.Shape, batch.Criterion, tallies.Length);
    }
}
