using FixtureMesh.Sdk;
using FixtureMesh.V1;

namespace FixtureMesh.Web.Reports;

/// <summary>Chooses the maps that a report holds, and solves them.</summary>
internal sealed class ReportMaps(
    FixtureMeshClient client, Run run, Joint joint, ReportFile file, CancellationToken cancellation)
{
    /// <summary>The values in the maps of improving iterations, and again in those of single aircraft.</summary>
    private const int MostMapPoints = 2_000_000;

    /// <summary>Each is one digit finer than the page shows.</summary>
    private const double GapStep = 1e-5, ForceStep = 1e-2, PressureStep = 1e-6;

    /// <summary>In a search for shims, the check force with which each layout was last the best.</summary>
    private readonly Dictionary<string, double> _checkForces = [];

    /// <param name="standings">Each best layout, in the order in which they were found.</param>
    public async Task AddAsync(Standing[] standings)
    {
        int[][] bests = [.. standings.Select(best => best.Steps().ToArray())];
        foreach (Standing best in standings.Where(best => best.Measures.HasCheckForce))
            _checkForces[string.Join(',', best.Steps())] = best.Measures.CheckForce;
        int maps = Math.Max(2, MostMapPoints / new JointStack(joint).ContactPoints);
        int stride = (bests.Length + maps - 1) / maps;
        int[][] ends = Distinct([[], .. bests.Take(1), .. bests.TakeLast(1)]);
        int stepStride = Math.Max(1, (run.Sequence.Count + maps - 1) / maps);
        IEnumerable<int[]> steps = Enumerable.Range(1, run.Sequence.Count / stepStride)
            .Select(count => bests[^1][..(count * stepStride)]);
        (int all, bool holdsOut) = (joint.Samples.Count, run.Spec.HoldOut > 0);

        foreach (int[] holes in Distinct([.. ends, .. bests.Where((_, index) => index % stride == 0), .. steps]))
            await AddAsync(holes, holdsOut ? "searched" : "all", Enumerable.Range(0, all - run.Spec.HoldOut));
        foreach (int[] holes in StagesOfPlan().Take(maps))
            await AddAsync(holes, "all", Enumerable.Range(0, all));
        foreach (int[] holes in ends.Where(_ => holdsOut))
            await AddAsync(holes, "all", Enumerable.Range(0, all));
        for (int sample = 0; all > 1 && sample < Math.Min(all, maps / ends.Length); sample++)
        {
            foreach (int[] holes in ends)
                await AddAsync(holes, $"{sample}", [sample]);
        }
    }

    /// <summary>
    /// The middle of the step that a value lies in. Unlike a rounded value, it rounds to fewer digits just as the value
    /// itself does: 0.164996 becomes 0.164995 and then 0.16, and not 0.165 and then 0.17.
    /// </summary>
    internal static double Shortened(double value, double step) =>
        value <= 0 ? 0 : Math.Round((Math.Floor(value / step) + 0.5) * step, 9);

    private static int[][] Distinct(int[][] layouts) => [.. layouts.DistinctBy(holes => string.Join(',', holes))];

    /// <summary>The fasteners in place after each stage. A map of springs would need their whole history.</summary>
    private int[][] StagesOfPlan()
    {
        var (index, inPlace, stages) = (new HoleIndex(joint), new SortedSet<int>(), new List<int[]>());
        foreach (var stage in (run.DrillPlan?.Steps ?? []).GroupBy(step => step.Stage).Where(_ => !joint.IsElastic()))
        {
            foreach (PlanStep step in stage.Where(step => step.Action != PlanAction.Drill))
            {
                int hole = index.Find([step.Hole])[0];
                _ = step.Action == PlanAction.Fasten ? inPlace.Add(hole) : inPlace.Remove(hole);
            }

            stages.Add([.. inPlace]);
        }

        return Distinct([.. stages.Where(holes => holes.Length > 0)]);
    }

    /// <summary>The joint before fastening is shown with no shims.</summary>
    private Criterion CriterionFor(int[] holes)
    {
        Criterion result = run.CriterionOfResult();
        if (!result.Shims())
            return result;
        double force =
            _checkForces.GetValueOrDefault(string.Join(',', holes), holes.Length > 0 ? result.CheckForce : 0);
        return force > 0
            ? new Criterion(result) { CheckForce = force }
            : new Criterion(result) { CheckForce = 0, MaxPullUp = 0, Objective = Objective.MaxGap };
    }

    private async Task AddAsync(int[] holes, string scope, IEnumerable<int> samples)
    {
        var request = new MapLayoutRequest
        {
            ModelId = run.Spec.ModelId,
            Layout = new Layout { Holes = { holes } },
            Samples = { samples },
            Criterion = CriterionFor(holes),
            AllowCorrupt = true,
        };
        MapLayoutResponse solved = await client.Solver.MapLayoutAsync(request, cancellationToken: cancellation);
        var maps = new MapLayoutResponse { Interfaces = { solved.Interfaces.Select(Shortened) } };
        file.Add($"map/{scope}/{string.Join(',', holes)}", maps);
    }

    private InterfaceMap Shortened(InterfaceMap map)
    {
        // A gap next to the tolerance is shown with more digits, and so keeps all.
        bool IsClose(double gap) => Math.Abs(gap - run.Spec.Criterion.Tolerance) < 10 * GapStep;
        return new InterfaceMap
        {
            Gaps = { map.Gaps.Select(gap => IsClose(gap) ? gap : Shortened(gap, GapStep)) },
            ContactForces = { map.ContactForces.Select(force => Shortened(force, ForceStep)) },
            SharesOverTolerance = { map.SharesOverTolerance },
            Shims = { map.Shims.Select(thickness => Shortened(thickness, GapStep)) },
            Pressures = { map.Pressures.Select(pressure => Shortened(pressure, PressureStep)) },
        };
    }
}
