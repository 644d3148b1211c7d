using FixtureMesh.Domain;

namespace FixtureMesh.Mechanics.DrillPlans;

/// <summary>Says which steps of a given plan may come next. A step is named by its index in that plan.</summary>
/// <param name="reach">By step, in mm. <see cref="PlanArranger"/> says what it means.</param>
internal sealed class StageOrder(PlanStep[] given, double[] reach, Surroundings near, PlanRules rules)
{
    /// <summary>A hole has failed, and is not just waiting, if all before it are done among so many neighbours.</summary>
    private const int NeighboursThatHelp = 14;

    private List<int> _left = [];
    private HoleStates _holes = new(rules);

    public PlanStep StepAt(int index) => given[index];

    public void Begin() => (_left, _holes) = ([.. Enumerable.Range(0, given.Length)], new HoleStates(rules));

    public void Widen(int step, double least) => reach[step] = Math.Max(least, 1.5 * reach[step]);

    /// <summary>Does every change that is ready. Returns the removals and then the fastenings, in walking order.</summary>
    public int[] TakeChanges()
    {
        List<int> taken = [], waiting = [];
        foreach (int step in _left)
        {
            bool isReady = !given[step].Drills
                && !taken.Exists(other => given[other] == PlanStep.Fasten(given[step].Hole))
                && !waiting.Exists(earlier => MustPrecede(earlier, step));
            (isReady ? taken : waiting).Add(step);
        }

        _left = waiting;
        int[] changes = [.. InWalkingOrder(taken).OrderBy(step => given[step].Action == PlanAction.Fasten)];
        Array.ForEach(changes, step => _holes.Take(given[step]));
        return changes;
    }

    /// <summary>The drill steps that are left, and whose holes hold no fastener.</summary>
    public IEnumerable<int> FreeHoles() =>
        InWalkingOrder(_left.Where(step => given[step].Drills && !_holes.IsFastened(given[step].Hole)));

    public void Drill(int[] steps) => _left = [.. _left.Except(steps)];

    /// <summary>The drill steps that are left although nothing near them that came before them is.</summary>
    public int[] Failures()
    {
        int[] changes = [.. _left.Where(step => !given[step].Drills)];
        bool IsWaiting(int step) => changes.Any(change =>
            change < step && Apart(change, step) <= near.RadiusOf(given[step].Hole, NeighboursThatHelp));
        return [.. _left.Where(step => given[step].Drills && !IsWaiting(step))];
    }

    private IEnumerable<int> InWalkingOrder(IEnumerable<int> steps) =>
        steps.OrderBy(step => near.PlaceAlong(given[step].Hole));

    private double Apart(int step, int other) => near.Distance(given[step].Hole, given[other].Hole);

    /// <summary>With a kit, no fastening passes a removal. So never more are in place than in the given plan.</summary>
    private bool MustPrecede(int earlier, int change)
    {
        bool freesAFastener = rules.MostInPlace is not null
            && (given[earlier].Action, given[change].Action) == (PlanAction.Remove, PlanAction.Fasten);
        return freesAFastener || Apart(earlier, change) <= Math.Max(reach[earlier], reach[change]) + 1e-6;
    }
}
