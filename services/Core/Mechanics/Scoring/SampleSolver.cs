using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Contact;

namespace FixtureMesh.Mechanics.Scoring;

/// <summary>Hands the work on one condition to the threads, each with the workspace that is nearest to it.</summary>
internal sealed class SampleSolver(ContactCondition condition, WorkspacePool workspaces)
{
    private readonly Contacts?[] _latest = new Contacts?[condition.Shape.Samples];

    public ContactCondition Condition => condition;

    public SolverThreads Threads { get; } = workspaces.Threads;

    public T Use<T>(Layout near, Func<Workspace, T> work, int sample = 0) =>
        workspaces.Use(condition, _latest, condition.Shape.Fasteners.AnchorOf(near), sample, work);

    public async Task<T[]> EachSampleAsync<T>(
        Layout near, IReadOnlyList<int> samples, Func<Workspace, int, T> solve, CancellationToken cancellation)
    {
        var results = new T[samples.Count];

        // A large joint's anchors are costly, so its samples keep to the workspaces that hold them.
        bool isSmall = condition.Structure.Points < ContactGuess.LeastPoints;
        int lanes = isSmall ? samples.Count : Math.Min(samples.Count, Threads.Count);
        T[] SolveLane(Workspace workspace, int lane)
        {
            for (int index = lane; index < results.Length; index += lanes)
                results[index] = solve(workspace, samples[index]);
            return results;
        }

        void Solve(int lane) => Use(near, workspace => SolveLane(workspace, lane), samples[lane]);
        await Threads.ForEachAsync(lanes, Solve, cancellation);
        return results;
    }

    /// <summary>Returns the scores of a batch's pieces, in the batch's order.</summary>
    public async Task<Score[]> EachPieceAsync(
        List<Piece> pieces, Func<Workspace, Piece, Score[]> score, CancellationToken cancellation)
    {
        var scores = new Score[pieces.Sum(piece => piece.Moves.Length)];
        void ScorePiece(int index)
        {
            Piece piece = pieces[index];
            Use(piece.Base, workspace => score(workspace, piece)).CopyTo(scores, piece.First);
        }

        await Threads.ForEachAsync(pieces.Count, ScorePiece, cancellation);
        return scores;
    }
}
