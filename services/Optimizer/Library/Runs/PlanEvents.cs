using FixtureMesh.History.Runs;
using FixtureMesh.Search.Planning;

namespace FixtureMesh.Optimizer.Runs;

/// <summary>A search's plan in the history.</summary>
internal static class PlanEvents
{
    public static V1.SearchPlan ToWire(this PlanSummary plan) => new()
    {
        Strategy = plan.Strategy,
        Fasteners = plan.Fasteners,
        ContactPoints = plan.ContactPoints,
        Samples = plan.Samples,
        States = plan.States,
        Allowances = { plan.Allowances.Select(ToWire) },
    };

    public static PlanSummary ToSummary(this V1.SearchPlan plan) => new(
        plan.Strategy, plan.Fasteners, plan.ContactPoints, plan.Samples, plan.States,
        [.. plan.Allowances.Select(allowance => new Allowance(allowance.Phase, allowance.Amount, allowance.Unit))]);

    /// <summary>The plan that an iteration followed, or null if none was recorded.</summary>
    public static async Task<V1.SearchPlan?> FindPlanAsync(
        this RunLog log, V1.RunEvent happened, CancellationToken cancellation)
    {
        bool isInEarlierEvent = happened.PlanIteration > 0 && happened.PlanIteration < happened.Progress?.Iterations;
        if (!isInEarlierEvent)
            return happened.Plan;
        return (await log.FindIterationAsync(happened.RunId, happened.PlanIteration, cancellation))?.Plan;
    }

    private static V1.Allowance ToWire(Allowance allowance) =>
        new() { Phase = allowance.Phase, Amount = allowance.Amount, Unit = allowance.Unit };
}
