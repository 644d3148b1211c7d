using FixtureMesh.Domain;
using FixtureMesh.Optimizer.Solving;
using FixtureMesh.Search.Engine;
using FixtureMesh.Wire;

namespace FixtureMesh.Optimizer.Findings;

/// <summary>A layout or a drill plan, as its test on draws sees it.</summary>
internal interface IDrawnSubject
{
    SearchRequest Request { get; }

    V1.Joint Joint { get; }

    /// <summary>On the first so many draws of a list.</summary>
    Task<DrawOutcome[]> SolveDrawsAsync(Draws draws, int count);

    /// <summary>On each of some measured samples.</summary>
    Task<IEnumerable<DrawOutcome>> MeasureAsync(int[] samples);
}

/// <summary>A layout, with all that is needed to solve it again.</summary>
/// <param name="Measures">On the request's samples.</param>
internal sealed record Study(
    SearchRequest Request, V1.Joint Joint, Layout Layout, Measures Measures, RemoteScorer Scorer,
    CancellationToken Cancellation) : IDrawnSubject
{
    private Task<double[]>? _gaps;

    /// <summary>With the check force that the layout was found with.</summary>
    public SearchRequest Request { get; init; } = Request.CheckedWith(Measures[Measure.CheckForce]);

    public RemoteScorer Scorer { get; } = Scorer.ShimmedBy(Request.Criterion.CheckedWith(Measures[Measure.CheckForce]));

    /// <summary>The format version of the events, which fixes the rules that a record is checked by.</summary>
    public int Format { get; init; } = History.Runs.ChainedEvent.FormatVersion;

    /// <summary>
    /// The order in which a caller has given constant forces. A sheet lists them in that of the holes.
    /// </summary>
    public IReadOnlyList<int>? Order { get; init; }

    /// <summary>How many inspection points were asked for.</summary>
    public int InspectionPoints { get; init; }

    /// <summary>Each node's largest gap, of the kind that the tolerance applies to.</summary>
    public Task<double[]> GapsAsync() => _gaps ??= Request.JudgedGap.MapAsync(Scorer, Request, Layout, Cancellation);

    public Task<DrawOutcome[]> SolveDrawsAsync(Draws draws, int count) =>
        Scorer.SolveDrawsAsync(new(Layout, Request.Criterion, draws, First: 0, count), Cancellation);

    public async Task<IEnumerable<DrawOutcome>> MeasureAsync(int[] samples) =>
        from result in await Scorer.MeasureAsync(Layout, samples, Request.Criterion, Cancellation)
        select new DrawOutcome(result.Sample, result.Measures.ToMeasures());
}

/// <summary>One thing that is worked out about a layout once the search is over, and the check of its record.</summary>
internal interface IFinding
{
    /// <summary>Whether a fitter needs it, so that it is also solved for a layout that has no record of it.</summary>
    bool StandsWithTheVerdict => false;

    Task AddToAsync(V1.Findings findings, Study study);

    /// <summary>Solves it again. Returns what is wrong with the record, or null.</summary>
    Task<string?> ProblemOfAsync(V1.Findings recorded, Study study);
}

internal static class AllFindings
{
    /// <summary>Each may read those before it.</summary>
    private static readonly IFinding[] InOrder =
    [
        new HoldOutFinding(), new OpenNodesFinding(), new DrillingFinding(), new SlackFinding(),
        new WorstPlaceFinding(), new BottleneckFinding(), new ConformanceFinding(), new ErrorCostFinding(),
        new InspectionPointFinding(), new LoadingFinding(),
    ];

    public static Task<V1.Findings> MakeAsync(Study study) => MakeAsync(InOrder, study);

    /// <summary>Only those that stand with a verdict.</summary>
    public static Task<V1.Findings> MakeForVerdictAsync(Study study) =>
        MakeAsync(InOrder.Where(finding => finding.StandsWithTheVerdict), study);

    /// <summary>The same for a layout that is given, which also gets its test on draws.</summary>
    public static Task<V1.Findings> MakeForJudgeAsync(Study study) => MakeAsync(
        InOrder.Where(finding => finding.StandsWithTheVerdict || finding is ConformanceFinding or ErrorCostFinding),
        study);

    public static async Task<string?> ProblemOfAsync(V1.Findings recorded, Study study)
    {
        foreach (IFinding finding in InOrder)
        {
            if (await finding.ProblemOfAsync(recorded, study) is string problem)
                return problem;
        }

        return null;
    }

    private static async Task<V1.Findings> MakeAsync(IEnumerable<IFinding> wanted, Study study)
    {
        var findings = new V1.Findings();
        foreach (IFinding finding in wanted)
            await finding.AddToAsync(findings, study);
        return findings;
    }
}
