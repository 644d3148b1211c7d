using System.Runtime.CompilerServices;
using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Mechanics.Contact;
using FixtureMesh.Mechanics.Enumeration;
using FixtureMesh.Mechanics.Joints;
using FixtureMesh.Mechanics.Patches;

namespace FixtureMesh.Mechanics.Scoring;

/// <summary>Scores layouts on which only their fasteners act.</summary>
internal sealed class RestScorer(SampleSolver solver) : ILoadCaseScorer
{
    private readonly JointShape _shape = solver.Condition.Shape;

    /// <summary>
    /// The widest gap in the tolerance zone. It solves the layout, so it must come before any use of that.
    /// </summary>
    public static ContactPoint WidestPoint(Workspace workspace, Layout layout, int sample) =>
        WidestIn(ContactField.Of(workspace.SolutionOf(layout, sample)).Gaps, workspace.Condition.Shape);

    public async Task<Score[]> ScoreAsync(Batch batch, CancellationToken cancellation)
    {
        if (batch.Moves.Count == 1 && batch.Samples.Count > 1 && double.IsPositiveInfinity(batch.Cutoff))
            return [await ScoreBySampleAsync(batch, cancellation)];
        return await solver.EachPieceAsync(
            PiecesOf(batch, solver.Threads.Idle),
            (workspace, piece) => ScorePiece(workspace, batch, piece),
            cancellation);
    }

    public SampleMeasures Measure(Workspace workspace, Layout layout, Move move, int sample, Criterion criterion)
    {
        ContactPoint? ofLayout = move.IsNone ? WidestPoint(workspace, layout, sample) : null;
        Tally tally = workspace.Fasten(layout, move, sample, criterion);
        ContactPoint widest = ofLayout ?? WidestIn(workspace.Gaps, _shape);
        Measures measures = tally.ToScore(_shape, criterion, 1).Measures;
        return new SampleMeasures(measures, new WidestGap(measures.MaxGap, widest.Node, widest));
    }

    public Tally Load(Workspace workspace, Layout layout, Tally atRest, Criterion criterion, Action<int> onOpen)
    {
        ReadOnlySpan<double> gaps = workspace.Solver.Gaps;
        for (int point = 0; point < _shape.Points.Length; point++)
        {
            if (criterion.IsOpen(gaps[point]))
                onOpen(point);
        }

        return atRest;
    }

    public RangeLoad? LoadOf(RangeScan scan, Workspace workspace) => null;

    public Task<PatchSource> PatchesOfAsync(PatchSearch search, SolvedJoint atRest, CancellationToken cancellation)
    {
        IPatchScorer ScorerFor(int[] holes)
        {
            ContactCondition patch =
                PatchModel.Cut(atRest.Condition, search.Base, atRest.Fields, holes, search.Plan.Margin);
            return search.Plan.Aim == PatchAim.LowestPeak
                ? new PeakScorer(patch, search.Criterion)
                : new PatchScorer(patch, search.Criterion);
        }

        return Task.FromResult(new PatchSource(_shape, atRest.Energy, ScorerFor));
    }

    [MethodImpl(Simd.Hot)]
    private static ContactPoint WidestIn(ReadOnlySpan<double> gaps, JointShape shape)
    {
        int widest = shape.ZonePoints[0];
        foreach (int point in shape.ZonePoints)
            widest = gaps[point] > gaps[widest] ? point : widest;
        return shape.Points[widest];
    }

    private List<Piece> PiecesOf(Batch batch, int threads) => _shape.Fasteners.SolvesAMoveAtOnce
        ? Piece.OfQuickMoves(batch, threads, solver.Condition.Structure.Points)
        : Piece.OfCostlyMoves(batch, threads);

    // Sample by sample, so that one sample's rows of M stay in cache for all the candidates.
    [MethodImpl(Simd.Hot)]
    private Score[] ScorePiece(Workspace workspace, Batch batch, Piece piece)
    {
        var tallies = new Tally[piece.Moves.Length];
        var scores = new Score[piece.Moves.Length];
        int live = scores.Length;
        foreach (int sample in WorstFirst(workspace, batch, piece.Base))
        {
            for (int i = 0; i < scores.Length; i++)
            {
                if (batch.IsOverCutoff(scores[i]))
                    continue;
                tallies[i] += workspace.Fasten(piece.Base, piece.Moves[i], sample, batch.Criterion);
                scores[i] = tallies[i].ToScore(_shape, batch.Criterion, batch.Samples.Count);
                live -= batch.IsOverCutoff(scores[i]) ? 1 : 0;
            }

            if (live == 0)
                break;
        }

        return scores;
    }

    /// <summary>The samples that are worst for the base are the likeliest to put a candidate over the cutoff.</summary>
    private IReadOnlyList<int> WorstFirst(Workspace workspace, Batch batch, Layout layout)
    {
        if (batch.Samples.Count == 1 || double.IsPositiveInfinity(batch.Cutoff))
            return batch.Samples;
        double SmoothAt(int sample) =>
            Tally.Of(solver.Condition, workspace.SolutionOf(layout, sample).Gaps, 0, batch.Criterion).Smooth;
        return [.. batch.Samples.OrderByDescending(SmoothAt)];
    }

    /// <summary>A lone layout has only its samples to spread over the threads.</summary>
    private async Task<Score> ScoreBySampleAsync(Batch batch, CancellationToken cancellation)
    {
        Piece piece = PiecesOf(batch, threads: 1)[0];
        Tally Solve(Workspace workspace, int sample) =>
            workspace.Fasten(piece.Base, piece.Moves[0], sample, batch.Criterion);
        Tally[] tallies = await solver.EachSampleAsync(piece.Base, batch.Samples, Solve, cancellation);
        Tally total = tallies.Aggregate(default(Tally), (sum, tally) => sum + tally);
        return total.ToScore(_shape, batch.Criterion, tallies.Length);
    }
}
