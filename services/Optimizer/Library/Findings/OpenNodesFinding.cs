using FixtureMesh.Optimizer.Audit;
using FixtureMesh.Search.Engine;

namespace FixtureMesh.Optimizer.Findings;

/// <summary>The nodes whose gap stays over the tolerance in some sample that the search saw.</summary>
internal sealed class OpenNodesFinding : IFinding
{
    public const int MostListed = 500;

    public async Task AddToAsync(V1.Findings findings, Study study)
    {
        if (IsClosed(study))
            return;
        double[] gaps = await study.GapsAsync();
        int[] open = [.. study.Request.JudgedNodes.Where(node => study.Request.Criterion.IsOpen(gaps[node]))];
        findings.OpenNodeCount = open.Length;
        foreach (int node in open.OrderByDescending(node => gaps[node]).Take(MostListed))
            findings.OpenNodes.Add(new V1.OpenNode { Node = study.Joint.Nodes[node], Gap = gaps[node] });
    }

    public async Task<string?> ProblemOfAsync(V1.Findings recorded, Study study)
    {
        bool agrees = IsClosed(study)
            ? recorded is { OpenNodeCount: 0, OpenNodes.Count: 0 }
            : Agrees(recorded, study, await study.GapsAsync());
        return agrees ? null : "its open nodes are not those that its layout solves to";
    }

    private static bool IsClosed(Study study) => study.Request.Criterion.Objective.Gap.IsClosedIn(study.Measures);

    /// <summary>Nodes whose gaps are equal but for rounding may come in any order, so this goes by rank.</summary>
    private static bool Agrees(V1.Findings recorded, Study study, double[] gaps)
    {
        SearchRequest request = study.Request;
        Dictionary<V1.Node, double> unlisted =
            request.JudgedNodes.ToDictionary(node => study.Joint.Nodes[node], node => gaps[node]);
        double[] widestFirst = [.. unlisted.Values.OrderDescending()];
        int CountOver(double margin) => widestFirst.Count(gap => gap > request.Criterion.Tolerance + margin);
        bool IsAtItsRank(V1.OpenNode open, double gapOfRank) =>
            open.Node is not null && unlisted.Remove(open.Node, out double gap)
            && Agreement.OnGap(open.Gap, gap) && Agreement.OnGap(open.Gap, gapOfRank);
        return recorded.OpenNodeCount >= CountOver(Agreement.Edge)
            && recorded.OpenNodeCount <= CountOver(-Agreement.Edge)
            && recorded.OpenNodes.Count == Math.Min(recorded.OpenNodeCount, MostListed)
            && recorded.OpenNodes.Zip(widestFirst, IsAtItsRank).All(agrees => agrees);
    }
}
