using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Uncertain;
using FixtureMesh.Wire;

namespace FixtureMesh.Optimizer.Solving;

/// <summary>
/// Has layouts solved on draws, in calls that are short and that idle pods share. A trial is doubled again and again,
/// so it remembers the latest answers, and asks only for the draws that it lacks.
/// </summary>
internal sealed class RemoteDraws(
    SolverPool pool,
    string modelId,
    V1.Joint joint,
    Func<V1.SolveDrawsRequest, CancellationToken, Task<V1.SolveDrawsResponse>> call)
{
    /// <summary>In draws × contact points × states: a few seconds.</summary>
    private const long WorkPerCall = 2_000_000;

    private const int LeastDrawsPerCall = 16, MostDrawsPerCall = 2000, SolvesToFitADraw = 5;

    private readonly int _points = new V1.JointStack(joint).ContactPoints;
    private readonly Recent<DrawBatch, Known> _known = new(most: 72);

    public Task<DrawOutcome[]> SolveAsync(DrawBatch batch, CancellationToken cancellation)
    {
        Known known = _known.Get(batch with { Count = 0 }, () => new Known());
        lock (known)
        {
            if (known.Outcomes.IsFaulted || known.Outcomes.IsCanceled)
                (known.Outcomes, known.Count) = (Task.FromResult<DrawOutcome[]>([]), 0);
            if (known.Count < batch.Count)
                (known.Outcomes, known.Count) = (ExtendAsync(known.Outcomes, batch, cancellation), batch.Count);
            return FirstOfAsync(known.Outcomes, batch.Count);
        }
    }

    private static async Task<DrawOutcome[]> FirstOfAsync(Task<DrawOutcome[]> all, int count) => (await all)[..count];

    private async Task<DrawOutcome[]> ExtendAsync(
        Task<DrawOutcome[]> earlier, DrawBatch batch, CancellationToken cancellation)
    {
        List<DrawOutcome> outcomes = [.. await earlier];
        while (outcomes.Count < batch.Count)
        {
            int pods = Math.Max(1, pool.IdlePods), lacking = batch.Count - outcomes.Count;
            int each = Math.Clamp((lacking + pods - 1) / pods, LeastDrawsPerCall, MostDrawsOf(batch));
            IEnumerable<int[]> shares = Enumerable.Range(batch.First + outcomes.Count, lacking).Chunk(each).Take(pods);
            DrawOutcome[][] solved = await Task.WhenAll(
                shares.Select(draws => CallAsync(batch with { First = draws[0], Count = draws.Length }, cancellation)));
            outcomes.AddRange(solved.SelectMany(share => share));
        }

        return [.. outcomes];
    }

    private int MostDrawsOf(DrawBatch batch)
    {
        long states = batch.Layout.SolvesPerSample + (batch.Criterion.LoadCase is Drill ? joint.Holes.Count / 10 : 0);
        states += SolvesToFitADraw * batch.Draws.Observed.Count * batch.Layout.SolvesPerSample;
        return (int)Math.Clamp(WorkPerCall / _points / states, LeastDrawsPerCall, MostDrawsPerCall);
    }

    private async Task<DrawOutcome[]> CallAsync(DrawBatch batch, CancellationToken cancellation)
    {
        var request = new V1.SolveDrawsRequest
        {
            ModelId = modelId,
            Layout = batch.Layout.ToWire(),
            Criterion = batch.Criterion.ToWire(),
            Draws = batch.Draws.ToWire(),
            First = batch.First,
            Count = batch.Count,
            Places = { batch.Places.Select(WireReadings.ToWire) },
        };
        V1.SolveDrawsResponse solved = await call(request, cancellation);
        return
        [
            .. from outcome in solved.Outcomes
            select new DrawOutcome(outcome.Sample, outcome.Measures.ToMeasures()) { Gaps = [.. outcome.Gaps] },
        ];
    }

    private sealed class Known
    {
        public Task<DrawOutcome[]> Outcomes { get; set; } = Task.FromResult<DrawOutcome[]>([]);

        public int Count { get; set; }
    }
}
