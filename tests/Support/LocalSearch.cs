using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Drilling;
using FixtureMesh.Mechanics.Enumeration;
using FixtureMesh.Mechanics.Patches;
using FixtureMesh.Mechanics.Scoring;
using FixtureMesh.Mechanics.Uncertain;
using FixtureMesh.Search.Engine;
using FixtureMesh.Search.Methods;

namespace FixtureMesh.Tests.Support;

/// <summary>Runs a method on the real solver with no services between, and keeps its iterations in memory.</summary>
internal sealed class LocalSearch(TestJoint joint, int threads = 1, IEnumerable<Iteration>? recorded = null) : ILayoutScorer, IJournal
{
    private readonly BatchScorer _scorer = joint.ToScorer(threads);
    private readonly Queue<Iteration> _recorded = new(recorded ?? []);
    private int _batches;

    public List<Iteration> Iterations { get; } = [.. recorded ?? []];

    public TestJoint Joint => joint;

    public Progress Recorded { get; } = recorded?.LastOrDefault()?.Progress ?? Progress.None;

    public int Batches => _batches;

    public IEnumerable<string> Decisions =>
        Iterations.Select(iteration => $"{iteration.Proposal.Base} {string.Join(" ", iteration.Trials)} {iteration.Chosen}");

    public SearchRequest Request(int fasteners, Objective? objective = null) =>
        new(_scorer.Condition.Shape, fasteners, new Criterion(objective ?? Objective.MaxGap, 0.2));

    public Task<SearchResult> RunAsync(string method, SearchRequest request, TimeProvider? time = null) =>
        new SearchRunner(
            SearchMethods.ByName[method], SearchMethods.Version, this, this, time ?? TimeProvider.System)
            .RunAsync(request, CancellationToken.None);

    public Task<Score[]> ScoreAsync(Batch batch, CancellationToken cancellation)
    {
        Interlocked.Increment(ref _batches);
        return _scorer.ScoreAsync(batch, cancellation);
    }

    public Task<RangeResult> ScanAsync(RangeScan scan, CancellationToken cancellation)
    {
        Interlocked.Increment(ref _batches);
        return _scorer.ScanAsync(scan, cancellation);
    }

    public Task<PatchResult> SearchPatchesAsync(PatchSearch search, CancellationToken cancellation)
    {
        Interlocked.Increment(ref _batches);
        return _scorer.SearchPatchesAsync(search, cancellation);
    }

    public async Task<double[]> WorstGapsAsync(
        Layout layout, IReadOnlyList<int> samples, CancellationToken cancellation)
    {
        var fields = await _scorer.SolveAsync(layout, samples, cancellation);
        return [.. Enumerable.Range(0, joint.Shape.Nodes).Select(node =>
            _scorer.Condition.Shape.PointsAt(node).Max(point => fields.Max(field => field.Gaps[point])))];
    }

    public Task<DrilledHole[]> DrillAsync(
        Layout layout, IReadOnlyList<int> samples, Criterion criterion, CancellationToken cancellation) =>
        _scorer.DrillAsync(layout, samples, criterion, cancellation);

    public async Task<DrawOutcome[]> SolveDrawsAsync(DrawBatch batch, CancellationToken cancellation) =>
        (await _scorer.Draws.SolveAsync(batch, cancellation)).Outcomes;

    public ILayoutScorer WithDraws(Draws draws) =>
        throw new NotSupportedException("Search on draws through the services.");

    public ValueTask<Iteration?> ReadNextAsync() => new(_recorded.TryDequeue(out Iteration? next) ? next : null);

    public ValueTask AppendAsync(Iteration iteration)
    {
        Iterations.Add(iteration);
        return ValueTask.CompletedTask;
    }
}
