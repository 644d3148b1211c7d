using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Contact;
using FixtureMesh.Mechanics.Drilling;
using FixtureMesh.Mechanics.Enumeration;
using FixtureMesh.Mechanics.Fastening;
using FixtureMesh.Mechanics.Patches;
using FixtureMesh.Mechanics.Shims;
using FixtureMesh.Mechanics.Straining;
using FixtureMesh.Mechanics.Uncertain;

namespace FixtureMesh.Mechanics.Scoring;

/// <summary>
/// Scores batches under one condition. How a batch is cut into pieces, and which thread takes each, changes no bit of
/// any score.
/// </summary>
public sealed class BatchScorer
{
    private readonly SampleSolver _solver;
    private readonly DrillScorer _drill;
    private readonly StrainWatch _watch;
    private readonly Dictionary<GapKind, ILoadCaseScorer> _loadCases;

    /// <param name="workspaces">Those of the condition's structure.</param>
    public BatchScorer(ContactCondition condition, WorkspacePool workspaces)
    {
        _solver = new SampleSolver(condition, workspaces);
        _drill = new DrillScorer(_solver);
        _loadCases = new() { [GapKind.AtRest] = new RestScorer(_solver), [Drill.UnderTheDrill] = _drill };
        Draws = new DrawScorer(this, workspaces);
        (Shims, _watch) = (new ShimScorer(this, workspaces), new StrainWatch(this));
    }

    public ContactCondition Condition => _solver.Condition;

    /// <summary>Solves for the aircraft that may really be there, in place of the measured ones.</summary>
    public DrawScorer Draws { get; }

    /// <summary>Only a batch shims its own layouts. For any other question, first get the shimmed joint here.</summary>
    public ShimScorer Shims { get; }

    internal SampleSolver Solver => _solver;

    public Task<Score[]> ScoreAsync(Batch batch, CancellationToken cancellation) => _watch.Pays(batch)
        ? _watch.ScoreAsync(batch, some => ScoreAsGivenAsync(some, cancellation), cancellation)
        : ScoreAsGivenAsync(batch, cancellation);

    /// <summary>Returns every point's gap and contact force, for each of the samples.</summary>
    public Task<ContactField[]> SolveAsync(Layout layout, IReadOnlyList<int> samples, CancellationToken cancellation)
    {
        ContactField Solve(Workspace workspace, int sample) => ContactField.Of(workspace.SolutionOf(layout, sample));
        return _solver.EachSampleAsync(layout, samples, Solve, cancellation);
    }

    /// <summary>Returns the gap under the drill at each hole that is drilled, in the joint's order.</summary>
    public Task<DrilledHole[]> DrillAsync(
        Layout layout, IReadOnlyList<int> samples, Criterion criterion, CancellationToken cancellation) =>
        _drill.EachHoleAsync(layout, samples, criterion, cancellation);

    /// <summary>Measures a layout, after a move if there is one, on each of the samples alone.</summary>
    public Task<SampleMeasures[]> MeasureAsync(
        Layout layout, IReadOnlyList<int> samples, Criterion criterion, CancellationToken cancellation,
        Move? move = null)
    {
        SampleMeasures Measure(Workspace workspace, int sample) =>
            ScorerFor(criterion).Measure(workspace, layout, move ?? Move.None, sample, criterion);
        return _solver.EachSampleAsync(layout, samples, Measure, cancellation);
    }

    /// <summary>Returns the gap and the fasteners' forces after each step.</summary>
    public async Task<StepTable> InstallAsync(
        int[] steps, IReadOnlyList<int> samples, CancellationToken cancellation, Criterion? asked = null)
    {
        var table = new StepTable(Condition.Shape, steps, asked);
        await _solver.EachSampleAsync(Layout.Empty, samples, table.AddSample, cancellation);
        return table;
    }

    /// <summary>Goes through a range of layouts on one thread, and returns the best that is below the cutoff.</summary>
    public async Task<RangeResult> ScanAsync(RangeScan scan, CancellationToken cancellation)
    {
        // All scans share the inverse of M, so it is made outside their turns, where none can hold it up or cancel it.
        _ = scan.Criterion.Objective.IsJudgedAtRest ? Condition.Structure.Stiffness : null;
        RangeResult Scan(Workspace workspace) =>
            new RangeScanner(workspace, scan, ScorerFor(scan.Criterion.ForSearch()).LoadOf(scan, workspace)).Run();
        return await _solver.Threads.RunAsync(() => _solver.Use(Layout.Empty, Scan), cancellation);
    }

    /// <summary>Anneals each patch on a thread and a small model of its own.</summary>
    public async Task<PatchResult> SearchPatchesAsync(PatchSearch search, CancellationToken cancellation)
    {
        (ContactField Field, double Energy) Read(Workspace workspace, int sample)
        {
            ContactState solution = workspace.SolutionOf(search.Base, sample);
            return (ContactField.Of(solution), Tally.Of(Condition, solution.Gaps, 0, search.Criterion).Smooth);
        }

        var solved = await _solver.EachSampleAsync(search.Base, search.Samples, Read, cancellation);
        var atRest = new SolvedJoint(
            Condition, Array.ConvertAll(solved, sample => sample.Field), solved.Sum(sample => sample.Energy));
        PatchSource source = await ScorerFor(search.Criterion.ForSearch()).PatchesOfAsync(search, atRest, cancellation);

        var walks = new (PatchMove Move, int Solves)[search.Plan.Patches.Count];
        void Walk(int index) => walks[index] = PatchWalk.Run(source, search, search.Plan.Patches[index]);
        await _solver.Threads.ForEachAsync(walks.Length, Walk, cancellation);
        return new PatchResult(Array.ConvertAll(walks, walk => walk.Move), walks.Sum(walk => (long)walk.Solves));
    }

    internal ILoadCaseScorer ScorerFor(Criterion criterion) => _loadCases[criterion.LoadCase.Gap];

    private Task<Score[]> ScoreAsGivenAsync(Batch batch, CancellationToken cancellation) =>
        batch.Criterion.Shimming is null
            ? ScorerFor(batch.Criterion).ScoreAsync(batch, cancellation)
            : Shims.ScoreAsync(batch, cancellation);
}
