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

    private (PlanStep[] Steps, Criterion Criterion, Dictionary<int, WalkedAircraft> BySample)? _measured;

    /// <summary>The last plan's measured samples are kept, since its findings ask for them again.</summary>
    public async Task<WalkedAircraft[]> WalkAsync(
        PlanStep[] steps, Criterion criterion, int[] aircraft, Draws? draws, CancellationToken cancellation)
    {
        if (draws is not null)
            return await SolveAsync(steps, criterion, aircraft, draws, cancellation);
        Dictionary<int, WalkedAircraft> known = [];
        if (_measured is { } last && last.Steps.SequenceEqual(steps) && last.Criterion == criterion)
            known = new(last.BySample);
        int[] lacking = [.. aircraft.Except(known.Keys)];
        foreach (WalkedAircraft walked in await SolveAsync(steps, criterion, lacking, null, cancellation))
            known[walked.Sample] = walked;
        _measured = (steps, criterion, known);
        return Array.ConvertAll(aircraft, sample => known[sample]);
    }

    /// <summary>Shares the aircraft among the idle pods. One's result does not depend on the others.</summary>
    private async Task<WalkedAircraft[]> SolveAsync(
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
            FastensPilotsFirst = drafting.FastensPilotsFirst,
        };
        V1.ExtendPlanResponse extended = await scorer.CallAsync(
            (solver, options) => solver.ExtendPlanAsync(request, options).ResponseAsync, cancellation);
        return extended.Stretch.ToStretch();
    }

    public async Task<PlanStretch> ImproveAsync(PlanTask task, int rounds, long seed, CancellationToken cancellation)
    {
        var request =
            new V1.ImprovePlanRequest { ModelId = modelId, Task = task.ToWire(), Rounds = rounds, Seed = seed };
        V1.ImprovePlanResponse improved = await scorer.CallAsync(
            (solver, options) => solver.ImprovePlanAsync(request, options).ResponseAsync, cancellation);
        return improved.Stretch.ToStretch();
    }

    public async Task<PlanStretch> ArrangeAsync(PlanTask task, CancellationToken cancellation)
    {
        var request = new V1.ArrangePlanRequest { ModelId = modelId, Task = task.ToWire() };
        V1.ArrangePlanResponse arranged = await scorer.CallAsync(
            (solver, options) => solver.ArrangePlanAsync(request, options).ResponseAsync, cancellation);
        return arranged.Stretch.ToStretch();
    }
}
