using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Contact;
using FixtureMesh.Mechanics.Fastening;
using FixtureMesh.Mechanics.Patches;
using FixtureMesh.Mechanics.Scoring;

namespace FixtureMesh.Mechanics.DrillPlans;

/// <summary>The solution of each aircraft under the same fasteners.</summary>
internal sealed record SolvedAircraft(Layout Layout, ContactField[] Fields);

/// <summary>
/// A task's aircraft, as whole joints or as patches cut from them. Either way, a hole has its number in the whole
/// joint, and an aircraft its place among the task's samples.
/// </summary>
internal sealed class Worksite(SampleSolver solver, PlanTask task, CancellationToken cancellation)
{
    private const int AircraftAtOnce = 4;

    private long _solves;

    public PlanTask Task => task;

    public long Solves => Interlocked.Read(ref _solves);

    /// <summary>So many worksites are busy at once, and each takes its share of the threads.</summary>
    public int Sharers { get; init; } = 1;

    /// <summary>By hole, its number in the patch. Null on the whole joint.</summary>
    private Dictionary<int, int>? Numbers { get; init; }

    /// <summary>Each aircraft after some steps.</summary>
    public Task<Clamping[]> ClampAsync(IEnumerable<PlanStep> steps)
    {
        FastenerKind kind = solver.Condition.Shape.Fasteners;
        PlanStep[] changes = [.. steps.Where(step => !step.Drills)];
        Layout anchored = kind.AnchorOf(new HoleSet(new HoleStates(task.Rules).After(changes).InPlace));
        Clamping Clamp(Workspace workspace, int sample)
        {
            Clamp[] clamps =
                [.. anchored.Holes.Select(hole => new Clamp(hole, solver.Condition.ForceOf(sample, hole)))];
            var start = new Clamping(sample, clamps, [.. workspace.AnchorAt(anchored, sample).Touching]);
            if (!kind.HasOrder)
                return start;
            Fitter fitter = Resume(workspace, start);
            Array.ForEach(changes, change => fitter.Take(change, task.Criterion));
            return fitter.Save();
        }

        return solver.EachSampleAsync(anchored, task.Samples, Clamp, cancellation);
    }

    public async Task<SolvedAircraft> SolveAsync(Clamping[] aircraft)
    {
        ContactField Solve(Workspace workspace, int index)
        {
            return Resume(workspace, aircraft[index]).Field();
        }

        var layout = new HoleSet(aircraft[0].Clamps.Select(clamp => clamp.Hole));
        return new SolvedAircraft(layout, await EachAsync(aircraft.Length, Solve));
    }

    /// <summary>
    /// Cuts the points around some holes out of each aircraft. Elastic fasteners keep the forces that they have.
    /// </summary>
    public async Task<(Worksite Patch, Clamping[] Aircraft)> CutAsync(SolvedAircraft solved, int[] holes, double margin)
    {
        (Layout layout, ContactField[] fields) = solved;
        ContactCondition patch = await solver.Threads.RunAsync(
            () => PatchModel.Cut(solver.Condition, layout, fields, holes, margin, drilled: holes), cancellation);
        var pool = new WorkspacePool(patch.Structure, solver.Threads, new AnchorMemory(long.MaxValue));
        var site = new Worksite(new SampleSolver(patch, pool), task, cancellation)
        {
            Numbers = holes.Index().ToDictionary(hole => hole.Item, hole => hole.Index),
        };
        Clamping Settle(Workspace workspace, int index)
        {
            IEnumerable<Clamp> clamps =
                from hole in holes.Index()
                where layout.Contains(hole.Item)
                select new Clamp(hole.Index, fields[index].FastenerForce(solver.Condition.Shape, layout, hole.Item));
            return site.Resume(workspace, new Clamping(index, [.. clamps], [])).Save();
        }

        return (site, await site.EachAsync(fields.Length, Settle));
    }

    /// <summary>Does some work for each index, on as many threads as it gets.</summary>
    public async Task<T[]> EachAsync<T>(int count, Func<Workspace, int, T> work)
    {
        var results = new T[count];
        int next = -1;
        bool Drain(Workspace workspace)
        {
            while (Interlocked.Increment(ref next) is int index && index < count)
                results[index] = work(workspace, index);
            return true;
        }

        int lanes = Math.Min(count, (solver.Threads.Count + Sharers - 1) / Sharers);
        await solver.Threads.ForEachAsync(lanes, _ => solver.Use(Layout.Empty, Drain), cancellation);
        return results;
    }

    public Fitter Resume(Workspace workspace, Clamping clamping)
    {
        workspace.Fitter.Resume(solver.Condition, clamping);
        return workspace.Fitter;
    }

    /// <summary>Takes a step, and returns its <see cref="PlanTask.ExcessOf">excess</see>.</summary>
    public double ExcessOf(PlanStep step, Fitter fitter, int aircraft)
    {
        Interlocked.Increment(ref _solves);
        double figure = fitter.Take(Numbers is null ? step : step with { Hole = Numbers[step.Hole] }, task.Criterion);
        return task.ExcessOf(step, figure, task.Samples[aircraft]);
    }

    /// <summary>
    /// Takes some steps on every aircraft. Returns the worst excess of each step, and where they end.
    /// </summary>
    public async Task<(double[] Excesses, Clamping[] After)> TryAsync(
        Clamping[] aircraft, IReadOnlyList<PlanStep> steps)
    {
        double[] worst = [.. steps.Select(_ => double.NegativeInfinity)];
        List<Clamping> after = [];
        foreach (int[] some in Enumerable.Range(0, aircraft.Length).Chunk(AircraftAtOnce))
        {
            // A hole that has failed on an earlier aircraft need not be drilled again.
            int[] due = [.. Enumerable.Range(0, steps.Count).Where(place => worst[place] <= 0 || !steps[place].Drills)];
            (double[] Excesses, Clamping End) Walk(Workspace workspace, int index)
            {
                Fitter fitter = Resume(workspace, aircraft[some[index]]);
                return (Array.ConvertAll(due, place => ExcessOf(steps[place], fitter, some[index])), fitter.Save());
            }

            foreach ((double[] excesses, Clamping end) in await EachAsync(some.Length, Walk))
            {
                after.Add(end);
                foreach ((int place, double excess) in due.Zip(excesses))
                    worst[place] = Math.Max(worst[place], excess);
            }
        }

        return (worst, [.. after]);
    }
}
