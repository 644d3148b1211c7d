using FixtureMesh.Domain;
using FixtureMesh.Optimizer.Audit;
using FixtureMesh.Search.Engine;
using FixtureMesh.Search.Planning;
using FixtureMesh.Wire;

namespace FixtureMesh.Optimizer.Findings;

/// <summary>What each source of error costs a layout.</summary>
internal sealed class ErrorCostFinding : IFinding
{
    private const int MostDraws = 20_000;

    public async Task AddToAsync(V1.Findings findings, Study study)
    {
        if (RanksErrors(study))
            findings.ErrorCosts.AddRange(await SolveAsync(study, new ConformancePlan(study.Request).CostDraws));
    }

    public async Task<string?> ProblemOfAsync(V1.Findings recorded, Study study)
    {
        int count = recorded.ErrorCosts.FirstOrDefault()?.Count ?? 0;
        bool agrees = !RanksErrors(study)
            ? recorded.ErrorCosts.Count == 0
            : count is > 0 and <= MostDraws && AreAlike(recorded.ErrorCosts, await SolveAsync(study, count));
        return agrees ? null : "the costs of its errors are not those that its draws solve to";
    }

    private static bool RanksErrors(Study study) =>
        study.Request.Assurance is not null && new ConformancePlan(study.Request).RanksErrors;

    private static async Task<V1.ErrorCost[]> SolveAsync(Study study, int count)
    {
        ErrorCost[] costs =
            await ErrorCosts.OfAsync(study.Scorer, study.Request, study.Layout, count, study.Cancellation);
        return Array.ConvertAll(costs, cost => new V1.ErrorCost
        {
            Source = ((ErrorSource?)cost.Source).ToWire(),
            Count = cost.Count,
            ProbabilityWithout = cost.ProbabilityWithout,
            Gap = cost.Gap,
        });
    }

    /// <summary>Sources that cost the same may come in either order, and a draw may lie at the tolerance.</summary>
    private static bool AreAlike(IList<V1.ErrorCost> recorded, V1.ErrorCost[] solved)
    {
        static bool IsLike(V1.ErrorCost one, V1.ErrorCost other) =>
            one.Count == other.Count && Agreement.OnGap(one.Gap, other.Gap)
            && Math.Abs(one.ProbabilityWithout - other.ProbabilityWithout) <= 1.5 / other.Count;

        bool HasItsOwn(V1.ErrorCost cost) => recorded.Any(own => own.Source == cost.Source && IsLike(own, cost));
        return recorded.Count == solved.Length && solved.All(HasItsOwn) && recorded.Zip(solved, IsLike).All(at => at);
    }
}
