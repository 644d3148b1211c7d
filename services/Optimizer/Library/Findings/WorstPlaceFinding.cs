using FixtureMesh.Optimizer.Audit;
using FixtureMesh.Search.Engine;
using FixtureMesh.V1;
using FixtureMesh.Wire;

namespace FixtureMesh.Optimizer.Findings;

/// <summary>Where the gap that the tolerance applies to is widest.</summary>
internal sealed class WorstPlaceFinding : IFinding
{
    public bool StandsWithTheVerdict => true;

    public static Task<WorstGap?> LocateAsync(IReadOnlyList<int> samples, Study study) =>
        study.Scorer.LocateWorstAsync(study.Layout, samples, study.Request.Criterion, study.Cancellation);

    /// <summary>Format 1 recorded no worst place.</summary>
    public static async Task<string?> ProblemOfAsync(WorstGap? recorded, IReadOnlyList<int> samples, Study study)
    {
        bool agrees = study.Format == 1 ? recorded is null : await IsWorstAsync(recorded, samples, study);
        return agrees ? null : "its worst place is not the one that its layout solves to";
    }

    public async Task AddToAsync(V1.Findings findings, Study study) =>
        findings.Worst = await LocateAsync(study.Request.Samples, study);

    public Task<string?> ProblemOfAsync(V1.Findings recorded, Study study) =>
        ProblemOfAsync(recorded.Worst, study.Request.Samples, study);

    /// <summary>Of places that tie but for rounding, any may have been named.</summary>
    private static async Task<bool> IsWorstAsync(WorstGap? recorded, IReadOnlyList<int> samples, Study study)
    {
        WorstGap? solved = await LocateAsync(samples, study);
        if (recorded is null || solved is null || recorded.Equals(solved))
            return Equals(recorded, solved);

        (Joint joint, SearchRequest request) = (study.Joint, study.Request);
        int node = joint.Nodes.IndexOf(recorded.Node ?? new());
        int[] named = [.. samples.Where(sample => joint.Samples[sample] == recorded.Sample)];
        bool isJudged = request.JudgedGap.NodesOf(request.Joint, study.Layout).Contains(node);
        if (!Agreement.OnGap(recorded.Gap, solved.Gap) || !isJudged || named.Length == 0)
            return false;
        return (await GapsAtAsync(node, named, study)).Any(found =>
            Agreement.OnGap(found.Gap, recorded.Gap)
            && recorded.Equals(WorstGaps.At(joint, node, found.Face, recorded.Sample, recorded.Gap)));
    }

    /// <summary>Only a gap at rest belongs to one pair of parts.</summary>
    private static async Task<IEnumerable<(Interface? Face, double Gap)>> GapsAtAsync(
        int node, int[] samples, Study study)
    {
        SearchRequest request = study.Request with { Samples = samples };
        if (!request.Criterion.Objective.IsJudgedAtRest)
        {
            double[] gaps = await request.JudgedGap.MapAsync(study.Scorer, request, study.Layout, study.Cancellation);
            return [(null, gaps[node])];
        }

        MapLayoutResponse maps = await study.Scorer.MapAsync(study.Layout, samples, study.Cancellation);
        return
            from pair in new JointStack(study.Joint).Interfaces.Zip(maps.Interfaces)
            let at = Array.IndexOf(pair.First.Nodes, node)
            where at >= 0
            select ((Interface?)pair.First, pair.Second.Gaps[at]);
    }
}
