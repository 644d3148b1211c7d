using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Drilling;
using FixtureMesh.Optimizer.Audit;

namespace FixtureMesh.Optimizer.Findings;

/// <summary>The hole with the widest gap under the drill, if the request has a thrust.</summary>
internal sealed class DrillingFinding : IFinding
{
    public bool StandsWithTheVerdict => true;

    /// <summary>
    /// Under another objective only the result is drilled, so its measures lack what the findings have.
    /// </summary>
    public static V1.Measures? Completed(V1.Measures? measures, V1.Findings? findings) =>
        measures is { HasMaxDrillingGap: false } && findings is { HasMaxDrillingGap: true }
            ? new V1.Measures(measures) { MaxDrillingGap = findings.MaxDrillingGap }
            : measures;

    public async Task AddToAsync(V1.Findings findings, Study study)
    {
        if (await DrillAsync(study) is not DrilledHole[] drilled)
            return;
        findings.MaxDrillingGap = drilled.Select(hole => hole.Gap).DefaultIfEmpty().Max();
        findings.WorstHole = drilled.Length > 0 ? study.Joint.Holes[drilled.MaxBy(hole => hole.Gap).Hole].Id : "";
    }

    public async Task<string?> ProblemOfAsync(V1.Findings recorded, Study study) =>
        Agrees(recorded, await DrillAsync(study), study.Joint)
            ? null
            : "its worst hole is not the one that its layout solves to";

    private static async Task<DrilledHole[]?> DrillAsync(Study study)
    {
        Criterion criterion = study.Request.AskedCriterion;
        return criterion.LoadCase is Drill
            ? await study.Scorer.DrillAsync(study.Layout, study.Request.Samples, criterion, study.Cancellation)
            : null;
    }

    private static bool Agrees(V1.Findings recorded, DrilledHole[]? drilled, V1.Joint joint)
    {
        if (drilled is null or [])
            return (recorded.HasMaxDrillingGap, recorded.MaxDrillingGap, recorded.WorstHole) == (drilled is [], 0, "");
        double widest = drilled.Max(hole => hole.Gap);
        bool IsTheNamedOne(DrilledHole hole) =>
            joint.Holes[hole.Hole].Id == recorded.WorstHole && Agreement.OnGap(hole.Gap, widest);
        return recorded.HasMaxDrillingGap
            && Agreement.OnGap(recorded.MaxDrillingGap, widest)
            && drilled.Any(IsTheNamedOne);
    }
}
