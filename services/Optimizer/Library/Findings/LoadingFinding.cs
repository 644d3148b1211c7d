using FixtureMesh.Optimizer.Audit;
using FixtureMesh.V1;

namespace FixtureMesh.Optimizer.Findings;

/// <summary>Each part's strain and the contact pressure, if the request asks for strain or limits it.</summary>
internal sealed class LoadingFinding : IFinding
{
    public bool StandsWithTheVerdict => true;

    /// <summary>
    /// A search reads only the loads that have a limit, so its measures may lack what the findings have.
    /// </summary>
    public static Measures? Completed(Measures? measures, V1.Findings? findings)
    {
        if (measures is null || findings?.Loading is not { } loading)
            return measures;
        var completed = new Measures(measures);
        if (!measures.HasMaxPressure)
            completed.MaxPressure = loading.MaxPressure;
        if (!measures.HasMaxStrain && loading.Parts.Any(part => part.HasMaxStrain))
            completed.MaxStrain = loading.Parts.Max(part => part.MaxStrain);
        return completed;
    }

    public async Task AddToAsync(V1.Findings findings, Study study) =>
        findings.Loading = (await SolveAsync(study))?.Loading;

    /// <summary>The solver gives the same bits again, so even of equal faces it names the same one.</summary>
    public async Task<string?> ProblemOfAsync(V1.Findings recorded, Study study)
    {
        PartLoading? solved = (await SolveAsync(study))?.Loading;
        bool agrees = recorded.Loading is null || solved is null
            ? recorded.Loading == solved
            : Agrees(recorded.Loading, solved);
        return agrees ? null : "its strains are not those that its layout solves to";
    }

    private static bool Agrees(PartLoading recorded, PartLoading solved) =>
        Agreement.OnLoad(recorded.MaxPressure, solved.MaxPressure) && recorded.PressureNode == solved.PressureNode
        && recorded.Parts.Count == solved.Parts.Count && recorded.Parts.Zip(solved.Parts, Agrees).All(agrees => agrees)
        && Agrees(recorded.WorstStep ?? new(), solved.WorstStep ?? new());

    private static bool Agrees(StepStrain recorded, StepStrain solved) =>
        Agreement.OnLoad(recorded.StrainUse, solved.StrainUse)
        && (recorded.Step, recorded.Hole) == (solved.Step, solved.Hole);

    /// <summary>A later version may word a note otherwise.</summary>
    private static bool Agrees(PartStrain recorded, PartStrain solved)
    {
        static object Exact(PartStrain part) => (
            part.Part, part.HasMaxStrain, part.Place, part.Element, part.Sample, part.HasMaxStress, part.Limit,
            part.OverLimit, part.Note.Length > 0);
        return Exact(recorded).Equals(Exact(solved))
            && Agreement.OnLoad(recorded.MaxStrain, solved.MaxStrain)
            && Agreement.OnLoad(recorded.MaxStress, solved.MaxStress);
    }

    private static async Task<SolveStrainResponse?> SolveAsync(Study study) =>
        study.Request.AskedCriterion.ReadsStrain
            ? await study.Scorer.SolveStrainAsync(
                study.Order ?? study.Layout.Steps, study.Request.Samples, study.Request.AskedCriterion,
                study.Cancellation)
            : null;
}
