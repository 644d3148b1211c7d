using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Fastening;

namespace FixtureMesh.Optimizer.Findings;

/// <summary>The fasteners of a sequence that end with no force.</summary>
internal sealed class SlackFinding : IFinding
{
    public bool StandsWithTheVerdict => true;

    public async Task AddToAsync(V1.Findings findings, Study study)
    {
        if (await LastStepAsync(study) is { } last)
            findings.Slack.AddRange(last.Slack.Select(hole => study.Joint.Holes[hole].Id));
    }

    /// <summary>A fastener with a trace of force may have been counted either way.</summary>
    public async Task<string?> ProblemOfAsync(V1.Findings recorded, Study study)
    {
        IList<double> forces = (await LastStepAsync(study))?.Forces ?? [];
        IEnumerable<string> Below(double fraction) => study.Layout.Steps.Distinct().Zip(forces)
            .Where(fastener => fastener.Second <= fraction * study.Request.Joint.Holes[fastener.First].Force)
            .Select(fastener => study.Joint.Holes[fastener.First].Id);
        bool namesAllSlack = !Below(StepTable.SlackFraction / 100).Except(recorded.Slack).Any();
        int namedRightly = recorded.Slack.Intersect(Below(StepTable.SlackFraction * 100)).Count();
        bool namesOnlySlack = namedRightly == recorded.Slack.Count;
        return namesAllSlack && namesOnlySlack ? null : "its slack fasteners are not those that its steps solve to";
    }

    private static async Task<V1.SolveSequenceResponse?> LastStepAsync(Study study) => study.Layout is Sequence
        ? await study.Scorer.LastStepAsync(study.Layout, study.Request.Samples, study.Cancellation)
        : null;
}
