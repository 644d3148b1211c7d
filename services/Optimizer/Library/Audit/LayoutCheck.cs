using FixtureMesh.Optimizer.Findings;
using FixtureMesh.Optimizer.Runs;
using FixtureMesh.Optimizer.Solving;
using FixtureMesh.Search.Engine;

namespace FixtureMesh.Optimizer.Audit;

/// <summary>Checks what the events of one kind of run say. Each method throws an <see cref="AuditFault"/>.</summary>
internal interface IEventCheck
{
    /// <summary>
    /// Returns the solving that checks this event, if any does. That gives the number of layouts solved.
    /// </summary>
    Task<long>? Next(V1.RunEvent happened);

    /// <summary>The same for the result, if that alone is to be solved again.</summary>
    Task<long>? SolveResult();

    Task CheckEndAsync(V1.RunEvent last);
}

/// <summary>Checks the decisions, scores and findings of the search for a layout.</summary>
internal sealed class LayoutCheck(
    V1.RunSpec spec, SearchRequest request, V1.Joint joint, RemoteScorer scorer, V1.VerifyOptions options,
    CancellationToken cancellation) : IEventCheck
{
    private readonly DecisionCheck _decisions = new(request);
    private readonly ScoreCheck _scores = new(request, scorer, options.Full);
    private (long Position, Iteration Iteration)? _ofResult;

    public Task<long>? Next(V1.RunEvent happened)
    {
        if (happened is { PlanTried: not null } or { Progress.DrillPlan: not null }
            or { Finished.Findings.DrillPlan: not null })
            throw new AuditFault(happened.Sequence, "it has a drill plan, and its request asks for a layout");
        if (_decisions.Next(happened) is not Iteration iteration)
            return null;
        if (!options.ResultOnly)
            return _scores.CheckAsync(happened.Sequence, iteration, cancellation);
        if (iteration.Progress.Best?.Iteration == iteration.Progress.Iterations)
            _ofResult = (happened.Sequence, iteration);
        return null;
    }

    public Task<long>? SolveResult() =>
        _ofResult is (long position, Iteration found) ? _scores.CheckAsync(position, found, cancellation) : null;

    public async Task CheckEndAsync(V1.RunEvent last)
    {
        if (last.Finished.Findings is not { } recorded)
            return;
        BestLayout best = last.Progress.ToProgress().Best!;
        var study = new Study(request, joint, best.Layout, best.Measures, scorer, cancellation)
        {
            Format = last.FormatVersion,
            InspectionPoints = spec.InspectionPoints,
        };
        if (await AllFindings.ProblemOfAsync(recorded, study) is string problem)
            throw new AuditFault(last.Sequence, problem);
    }
}
