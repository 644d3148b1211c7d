using FixtureMesh.Domain;

namespace FixtureMesh.Mechanics.DrillPlans;

/// <summary>
/// Says which steps of a given plan may come next. A step is named by its index in that plan, and only ever waits for
/// an earlier one. So the given order itself always remains possible.
/// </summary>
internal sealed class StageOrder
{
    /// <summary>A removal keeps its place among the steps at so many holes around it.</summary>
    private const int NeighboursOfARemoval = 8;

    /// <summary>
    /// A hole has failed, and is not just waiting, if all before it is done among so many neighbours.
    /// </summary>
    private const int NeighboursThatHelp = 14;

    private readonly PlanStep[] _given;
    private readonly Surroundings _near;
    private readonly PlanRules _rules;

    /// <summary>By change, the steps that it waits for.</summary>
    private readonly HashSet<int>[] _awaited;
    private readonly bool[] _isDone;

    public StageOrder(PlanStep[] given, Surroundings near, PlanRules rules)
    {
        (_given, _near, _rules, Holes) = (given, near, rules, new HoleStates(rules));
        _isDone = new bool[given.Length];
        double[] reach = Array.ConvertAll(given, ReachOf);
        bool MustPrecede(int earlier, int change) =>
            FreesAFastener(given[earlier], given[change])
                || Apart(earlier, change) <= Math.Max(reach[earlier], reach[change]);
        HashSet<int> AwaitedBy(PlanStep step, int index) =>
            step.Drills ? [] : [.. Enumerable.Range(0, index).Where(earlier => MustPrecede(earlier, index))];
        _awaited = [.. given.Select(AwaitedBy)];
    }

    public HoleStates Holes { get; private set; }

    private IEnumerable<int> Left => Enumerable.Range(0, _given.Length).Where(step => !_isDone[step]);

    public PlanStep StepAt(int index) => _given[index];

    public void Begin()
    {
        Array.Clear(_isDone);
        Holes = new HoleStates(_rules);
    }

    public void MakeWait(int change, int step) => _awaited[change].Add(step);

    /// <summary>
    /// Does every change that is ready. Returns the removals and then the fastenings, in walking order.
    /// </summary>
    public int[] TakeChanges()
    {
        List<int> taken = [];
        bool IsReady(int step) => !_given[step].Drills && _awaited[step].All(earlier => _isDone[earlier]);
        foreach (int step in Left.Where(IsReady))
        {
            // A fastener is not taken out in the stage that puts it in.
            _isDone[step] = !taken.Exists(other => _given[other] == PlanStep.Fasten(_given[step].Hole));
            if (_isDone[step])
                taken.Add(step);
        }

        int[] changes = [.. InWalkingOrder(taken).OrderBy(step => _given[step].Action == PlanAction.Fasten)];
        Array.ForEach(changes, step => Holes.Take(_given[step]));
        return changes;
    }

    /// <summary>The drill steps that are left, and whose holes hold no fastener.</summary>
    public int[] FreeHoles() =>
        [.. InWalkingOrder(Left.Where(step => _given[step].Drills && !Holes.IsFastened(_given[step].Hole)))];

    public void Drill(int step) => _isDone[step] = true;

    /// <summary>The drill steps that are left although no change near them that came before them is.</summary>
    public int[] Overdue(int neighbours = NeighboursThatHelp)
    {
        int[] changes = [.. Left.Where(step => !_given[step].Drills)];
        bool IsWaiting(int step)
        {
            double reach = _near.RadiusOf(_given[step].Hole, neighbours);
            return changes.TakeWhile(change => change < step).Any(change => Apart(change, step) <= reach);
        }

        return [.. Left.Where(step => _given[step].Drills && !IsWaiting(step))];
    }

    /// <summary>The changes that have passed a step and still stand, the nearest first.</summary>
    public IEnumerable<int> Overtakers(int step) => Enumerable.Range(step + 1, _given.Length - step - 1)
        .Where(change => _isDone[change] && !_given[change].Drills && !_awaited[change].Contains(step))
        .Where(change => Holes.IsFastened(_given[change].Hole) == (_given[change].Action == PlanAction.Fasten))
        .DistinctBy(change => _given[change].Hole)
        .OrderBy(change => Apart(change, step));

    /// <summary>Makes a change keep its place among all the others around it.</summary>
    public void Pin(int change)
    {
        double reach = _near.RadiusOf(_given[change].Hole, NeighboursThatHelp);
        for (int other = 0; other < _given.Length; other++)
        {
            if (other != change && !_given[other].Drills && Apart(change, other) <= reach)
                MakeWait(Math.Max(change, other), Math.Min(change, other));
        }
    }

    private double ReachOf(PlanStep step) => step.Action == PlanAction.Remove
        ? Math.Max(_near.RadiusOf(step.Hole, NeighboursOfARemoval), _rules.Spacing?.Spacing ?? 0)
        : 0;

    /// <summary>With a kit, no fastening passes a removal. So never more are in place than in the given plan.</summary>
    private bool FreesAFastener(PlanStep earlier, PlanStep change) =>
        _rules.MostInPlace is not null && (earlier.Action, change.Action) == (PlanAction.Remove, PlanAction.Fasten);

    private IEnumerable<int> InWalkingOrder(IEnumerable<int> steps) =>
        steps.OrderBy(step => _near.PlaceAlong(_given[step].Hole));

    private double Apart(int step, int other) => _near.Distance(_given[step].Hole, _given[other].Hole);
}
