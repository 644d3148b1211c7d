using FixtureMesh.V1;

namespace FixtureMesh.Tests.InProcess.DrillPlans;

/// <summary>A request for a drill plan, with an independent check of its result and an exhaustive search.</summary>
internal sealed record PlanCase(TestJoint Joint, double Tolerance, double Thrust, params int[] Pilots)
{
    /// <summary>Its plan needs a few stages: no hole is safe at first, and a fastener reaches about one hole.</summary>
    public static PlanCase Usual { get; } = new(TestJoint.Random(3, nodes: 24, holes: 12), 0.25, 100, 1, 6, 10);

    public double Foot { get; init; }

    public int Kit { get; init; }

    public double Spacing { get; init; }

    public int[] Forbidden { get; init; } = [];

    public int[] Required { get; init; } = [];

    private int Holes => Joint.Shape.Holes;

    public static Domain.PlanStep[] StepsOf(IEnumerable<PlanStep> steps) =>
        [.. steps.Select(step => new Domain.PlanStep((Domain.PlanAction)step.Action, int.Parse(step.Hole[1..]) - 1))];

    /// <param name="text">As in "fasten H1, drill H2".</param>
    public static PlanStep[] Steps(string text) =>
    [
        .. from step in text.Split(", ")
           let words = step.Split(' ')
           select new PlanStep { Action = Enum.Parse<PlanAction>(words[0], ignoreCase: true), Hole = words[1] },
    ];

    public async Task<RunSpec> SpecOnAsync(TestMesh mesh) => new()
    {
        ModelId = await mesh.StoreAsync(Joint),
        Criterion = new() { Tolerance = Tolerance, DrillThrust = Thrust, PressureFoot = Foot },
        DrillPlan = new() { Pilots = { Pilots.Select(TestJoint.HoleId) } },
        Fasteners = Kit,
        MinSpacing = Spacing,
        Forbidden = { Forbidden.Select(TestJoint.HoleId) },
        Required = { Required.Select(TestJoint.HoleId) },
    };

    /// <summary>Asserts that every step is allowed and safe. Returns the holes that are left undrilled.</summary>
    public int[] RequireSafe(DrillPlan plan, int samples = 1)
    {
        Domain.PlanStep[] steps = StepsOf(plan.Steps);
        (int fastened, int drilled) = (0, 0);
        foreach ((Domain.PlanAction action, int hole) in steps)
        {
            int bit = 1 << hole;
            Assert.Equal(action == Domain.PlanAction.Remove, (fastened & bit) != 0);
            Assert.True(action != Domain.PlanAction.Fasten || MayFasten(hole, fastened, drilled), $"{action} {hole}");
            Assert.True(action != Domain.PlanAction.Drill || (drilled & bit) == 0);
            (fastened, drilled) =
                action == Domain.PlanAction.Drill ? (fastened, drilled | bit) : (fastened ^ bit, drilled);
        }

        double[][] figures =
            [.. Enumerable.Range(0, samples).Select(sample => new ShopOracle(Joint).Walk(steps, Thrust, Foot, sample))];
        foreach ((int index, PlanStep step) in plan.Steps.Index().Where(step => step.Item.Action == PlanAction.Drill))
        {
            Assert.InRange(figures.Max(sample => sample[index]), -1e-9, Tolerance + 1e-8);
            if (samples == Joint.Gaps.Length)
                Assert.Equal(figures.Max(sample => sample[index]), step.Gap, 1e-6);
        }

        Assert.True(plan.Undrilled.Count > 0 || Required.All(hole => (fastened >> hole & 1) == 1));
        return [.. Enumerable.Range(0, Holes).Where(hole => (drilled >> hole & 1) == 0)];
    }

    /// <summary>
    /// The fewest fastenings of any plan, or null if there is none. It visits every state of the holes that can be
    /// reached, in the order of its cost. A hole that is safe is drilled at once, since that can do no harm.
    /// </summary>
    public int? FewestByExhaustion()
    {
        var oracle = new ShopOracle(Joint);
        Dictionary<int, int> safeUnder = [];
        int SafeUnder(int fastened)
        {
            int[] inPlace = [.. Enumerable.Range(0, Holes).Where(hole => (fastened >> hole & 1) == 1)];
            return oracle.Drill(inPlace, Thrust).Where(hole => hole.Value <= Tolerance).Sum(hole => 1 << hole.Key);
        }

        PriorityQueue<(int Fastened, int Drilled), int> open = new([((0, 0), 0)]);
        for (HashSet<(int, int)> seen = []; open.TryDequeue(out var state, out int cost);)
        {
            int fastened = state.Fastened;
            if (!safeUnder.ContainsKey(fastened))
                safeUnder[fastened] = SafeUnder(fastened);
            int drilled = state.Drilled | safeUnder[fastened];
            if (drilled == (1 << Holes) - 1 && Required.All(hole => (fastened >> hole & 1) == 1))
                return cost;
            foreach (int hole in Enumerable.Range(0, seen.Add((fastened, drilled)) ? Holes : 0))
            {
                bool isIn = (fastened >> hole & 1) == 1;
                if (isIn || MayFasten(hole, fastened, drilled))
                    open.Enqueue((fastened ^ 1 << hole, drilled), cost + (isIn ? 0 : 1));
            }
        }

        return null;
    }

    private bool MayFasten(int hole, int fastened, int drilled)
    {
        int[] inPlace = [.. Enumerable.Range(0, Holes).Where(other => (fastened >> other & 1) == 1)];
        return (Pilots.Contains(hole) || (drilled >> hole & 1) == 1) && !Forbidden.Contains(hole)
            && (Kit == 0 || inPlace.Length < Kit)
            && inPlace.All(other => Joint.Shape.HoleDistance(hole, other) >= Spacing);
    }
}
