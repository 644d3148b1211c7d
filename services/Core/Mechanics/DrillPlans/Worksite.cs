using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Contact;
using FixtureMesh.Mechanics.Fastening;
using FixtureMesh.Mechanics.Patches;
using FixtureMesh.Mechanics.Scoring;

namespace FixtureMesh.Mechanics.DrillPlans;

/// <summary>
/// A task's aircraft, as whole joints or as patches cut from them. Either way, a hole has its number in the whole joint,
/// and an aircraft its place among the task's samples.
/// </summary>
internal sealed class Worksite(SampleSolver solver, PlanTask task, CancellationToken cancellation)
{
    private long _solves;

    public PlanTask Task => task;

    public long Solves => Interlocked.Read(ref _solves);

    /// <summary>By hole, its number in the patch. Null on the whole joint.</summary>
    private Dictionary<int, int>? Numbers { get; init; }

    /// <summary>Each aircraft after the task's steps.</summary>
    public Task<Clamping[]> ClampAsync()
    {
        FastenerKind kind = solver.Condition.Shape.Fasteners;
        PlanStep[] changes = [.. task.Steps.Where(step => !step.Drills)];
        Layout anchored = kind.AnchorOf(new HoleSet(new HoleStates(task.Rules).After(changes).InPlace));
        Clamping Clamp(Workspace workspace, int sample)
        {
            Clamp[] clamps = [.. anchored.Holes.Select(hole => new Clamp(hole, solver.Condition.ForceOf(sample, hole)))];
            var start = new Clamping(sample, clamps, [.. workspace.AnchorAt(anchored, sample).Touching]);
            if (!kind.HasOrder)
                return start;
            Take(Resume(workspace, start), changes);
            return workspace.Fitter.Save();
        }

        return solver.EachSampleAsync(anchored, task.Samples, Clamp, cancellation);
    }

    /// <summary>
    /// Cuts the points around some holes out of each aircraft. Elastic fasteners keep the forces that they have.
    /// </summary>
    public async Task<(Worksite Patch, Clamping[] Aircraft)> CutAsync(Clamping[] aircraft, int[] holes, double margin)
    {
        ContactField Solve(Workspace workspace, int index)
        {
            Resume(workspace, aircraft[index]);
            return ContactField.Of(workspace.SaveSolution());
        }

        ContactField[] fields = await EachAsync(aircraft.Length, Solve);
        var layout = new HoleSet(aircraft[0].Clamps.Select(clamp => clamp.Hole));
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

        return (site, await site.EachAsync(aircraft.Length, Settle));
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

        int lanes = Math.Min(count, solver.Threads.Count);
        await solver.Threads.ForEachAsync(lanes, _ => solver.Use(Layout.Empty, Drain), cancellation);
        return results;
    }

    public Fitter Resume(Workspace workspace, Clamping clamping)
    {
        workspace.Fitter.Resume(solver.Condition, clamping);
        return workspace.Fitter;
    }

    /// <inheritdoc cref="Fitter.Take(PlanStep, Criterion)"/>
    public double Take(Fitter fitter, PlanStep step)
    {
        Interlocked.Increment(ref _solves);
        return fitter.Take(Numbers is null ? step : step with { Hole = Numbers[step.Hole] }, task.Criterion);
    }

    /// <summary>Takes some steps on every aircraft. Returns whether each is safe on all, and where they end.</summary>
    public async Task<(bool[] AreSafe, Clamping[] After)> TryAsync(Clamping[] aircraft, IReadOnlyList<PlanStep> steps)
    {
        bool[] areSafe = [.. steps.Select(_ => true)];
        Clamping Walk(Workspace workspace, int index)
        {
            Fitter fitter = Resume(workspace, aircraft[index]);
            foreach ((int place, PlanStep step) in steps.Index())
            {
                // A hole's gap does not depend on other holes, so one that has failed elsewhere can be left out.
                bool isSettled = step.Drills && !Volatile.Read(ref areSafe[place]);
                if (!isSettled && !task.IsSafe(step, Figure(fitter, step), task.Samples[index]))
                    Volatile.Write(ref areSafe[place], false);
            }

            return fitter.Save();
        }

        // How many were left out depends on the threads, so all count.
        Interlocked.Add(ref _solves, (long)steps.Count * aircraft.Length);
        return (areSafe, await EachAsync(aircraft.Length, Walk));

        double Figure(Fitter fitter, PlanStep step) => fitter.Take(step, task.Criterion);
    }

    private void Take(Fitter fitter, PlanStep[] steps) => Array.ForEach(steps, step => Take(fitter, step));
}
