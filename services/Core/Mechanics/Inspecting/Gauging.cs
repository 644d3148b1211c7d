using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Scoring;
using FixtureMesh.Mechanics.Uncertain;

namespace FixtureMesh.Mechanics.Inspecting;

/// <summary>Takes the readings of some inspections on a simulated aircraft, each under its own layout.</summary>
/// <param name="Sample">The measured sample that the aircraft differs from.</param>
internal sealed record Gauging(SampleSolver Solver, AircraftErrors Errors, int Sample, ValueList<Observation> Observed)
{
    /// <summary>A gap does not depend on how it is judged.</summary>
    private static readonly Criterion AnyCriterion = new(Objective.MaxGap, Tolerance: 1);

    public IEnumerable<Reading> Readings => Observed.SelectMany(observation => observation.Readings);

    /// <summary>By hole, the share of its force that a fastener has at the last inspection.</summary>
    public Func<int, double> LastForceShareOf { get; init; } = _ => 1;

    /// <summary>Lends a workspace for each layout, so that each stays warm.</summary>
    public T Use<T>(Func<Bench, T> work) => Use([], work);

    private T Use<T>(Stage[] stages, Func<Bench, T> work)
    {
        if (stages.Length == Observed.Count)
            return work(new Bench(this, stages));
        Observation next = Observed[stages.Length];
        Layout layout = Solver.Condition.Shape.Fasteners.LayoutOf(next.Steps);
        GaugeSpot[] spots = [.. next.Readings.Select(reading => new GaugeSpot(reading.Place, Solver.Condition.Shape))];
        bool isLast = stages.Length == Observed.Count - 1;
        AircraftErrors errors = isLast ? Errors with { ForceShareOf = LastForceShareOf } : Errors;
        return Solver.Use(layout, workspace => Use([.. stages, new(workspace, layout, spots, errors)], work), Sample);
    }

    internal sealed record Stage(Workspace Workspace, Layout Layout, GaugeSpot[] Spots, AircraftErrors Errors);

    /// <summary>One thread's means to take the readings.</summary>
    internal sealed class Bench(Gauging gauging, Stage[] stages)
    {
        /// <summary>The gap at each reading's place, with no error of the gauge.</summary>
        public double[] Read(double[] normals) =>
            [.. Fastened(normals).SelectMany(stage => stage.Spots.Select(spot => GapAt(spot, stage)))];

        /// <summary>Leaves each stage's solver on the aircraft, one after another.</summary>
        public IEnumerable<Stage> Fastened(double[] normals)
        {
            foreach (Stage stage in stages)
            {
                stage.Errors.Put(gauging.Sample, normals, stage.Workspace.Drawn, slot: 0);
                stage.Workspace.FastenDrawn(stage.Layout, gauging.Sample, AnyCriterion);
                yield return stage;
            }
        }

        private static double GapAt(GaugeSpot spot, Stage stage) => spot.GapIn(stage.Workspace.Solver.Gaps);
    }
}
