using FixtureMesh.Domain;
using FixtureMesh.Mechanics.DrillPlans;
using FixtureMesh.Optimizer.Solving;
using FixtureMesh.Search.DrillPlans;
using FixtureMesh.Wire;

namespace FixtureMesh.Optimizer.DrillPlans;

/// <summary>Has drill plans drafted and solved on the solver service.</summary>
internal sealed class RemotePlanSolver(RemoteScorer scorer, SolverPool pool, string modelId) : IPlanSolver
{
    /// <summary>The steps × aircraft of one call, and the aircraft that keep a pod's threads busy.</summary>
    private const int StepsPerCall = 50_000, LeastAircraftPerCall = 16;

    /// <summary>Shares the aircraft among the idle pods. One's result does not depend on the others.</summary>
    public async Task<WalkedAircraft[]> WalkAsync(
        PlanStep[] steps, Criterion criterion, int[] aircraft, Draws? draws, CancellationToken cancellation)
    {
        async Task<IEnumerable<WalkedAircraft>> WalkSomeAsync(int[] some)
        {
            var request = new V1.WalkPlanRequest
            {
                ModelId = modelId,
                Steps = steps.ToWire(),
                Criterion = criterion.ToWire(),
                Samples = { some },
                Draws = draws?.ToWire(),
            };
            V1.WalkPlanResponse walked = await scorer.CallAsync(
                (solver, options) => solver.WalkPlanAsync(request, options).ResponseAsync, cancellation);
            return walked.Aircraft.Select(WirePlans.ToWalked);
        }

        int pods = Math.Max(1, pool.IdlePods), share = (aircraft.Length + pods - 1) / pods;
        int each = Math.Max(LeastAircraftPerCall, Math.Min(share, StepsPerCall / (steps.Length + 10)));
        List<WalkedAircraft> all = [];
        foreach (int[][] calls in aircraft.Chunk(each).Chunk(pods))
            all.AddRange((await Task.WhenAll(calls.Select(WalkSomeAsync))).SelectMany(some => some));
        return [.. all];
    }

    public async Task<PlanStretch> ExtendAsync(PlanTask task, Drafting drafting, CancellationToken cancellation)
    {
        var request = new V1.ExtendPlanRequest
        {
            ModelId = modelId,
            Task = task.ToWire(),
            Route = (V1.PlanRoute)drafting.Route,
            Width = drafting.Width,
            Seed = drafting.Seed,
            GivenUp = { drafting.GivenUp },
            AddsPilots = drafting.AddsPilots,
        };
        V1.ExtendPlanResponse extended = await scorer.CallAsync(
            (solver, options) => solver.ExtendPlanAsync(request, options).ResponseAsync, cancellation);
        return extended.Stretch.ToStretch();
    }

    public async Task<PlanStretch> ArrangeAsync(PlanTask task, CancellationToken cancellation)
    {
        var request = new V1.ArrangePlanRequest { ModelId = modelId, Task = task.ToWire() };
        V1.ArrangePlanResponse arranged = await scorer.CallAsync(
            (solver, options) => solver.ArrangePlanAsync(request, options).ResponseAsync, cancellation);
        return arranged.Stretch.ToStretch();
    }
}
