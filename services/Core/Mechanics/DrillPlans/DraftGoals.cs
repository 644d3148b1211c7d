using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Algebra;

namespace FixtureMesh.Mechanics.DrillPlans;

/// <summary>The holes that a beam is to finish, in the order of its route, and how near a draft has come.</summary>
internal sealed class DraftGoals
{
    /// <summary>The credit for a hole that just misses the tolerance, and how fast it falls with the excess.</summary>
    private const double NearCredit = 0.6, CreditDecay = 2;

    /// <summary>The credit for a hole that could be drilled if its fastener were removed.</summary>
    private const double LiftCredit = 0.99;

    /// <summary>How far a seed varies the holes' weights.</summary>
    private const double WeightSpread = 0.5;

    /// <summary>A draft's future depends mostly on the fasteners among so many holes around its aim.</summary>
    private const int HolesThatMatter = 24;

    private readonly Surroundings _near;
    private readonly Drafting _drafting;
    private readonly double[] _weights;

    /// <param name="goals">The holes that are unfinished and not given up.</param>
    /// <param name="weights">By hole. Without them, all count alike.</param>
    public DraftGoals(IEnumerable<int> goals, Surroundings near, Drafting drafting, double[]? weights = null)
    {
        (_near, _drafting) = (near, drafting);
        Holes = InOrder(goals, near, drafting.Route);
        var random = new SeededRandom(drafting.Seed);
        double Noise() => drafting.Seed == 0 ? 0 : WeightSpread * (random.Uniform() - 0.5);
        _weights = Array.ConvertAll(Holes, hole => (weights?[hole] ?? 1) * (1 + Noise()));
    }

    public int[] Holes { get; }

    public static int[] InOrder(IEnumerable<int> holes, Surroundings near, PlanRoute route) =>
        [.. holes.OrderBy(hole => route == PlanRoute.Backward ? -near.PlaceAlong(hole) : near.PlaceAlong(hole))];

    public double PromiseOf(HoleStates holes, Outlook[] outlooks)
    {
        double promise = 0;
        for (int goal = 0; goal < Holes.Length; goal++)
        {
            int hole = Holes[goal];
            promise += _weights[goal] * CreditFor(holes, hole, outlooks[hole].Excess);
            promise += HoldsARequired(holes, hole) ? 1 : 0;
        }

        return promise;
    }

    /// <summary>A pilot's fastener helps its neighbours, so it stays in until nothing else is left.</summary>
    public Draft Rate(Draft draft)
    {
        int[] unfinished = Array.FindAll(Holes, draft.Holes.IsUnfinished);
        int waiting = Array.FindIndex(unfinished, draft.Misses);
        int drilled = Holes.Count(hole => !draft.Holes.AwaitsDrill(hole));
        return draft with
        {
            Achieved = drilled + Holes.Count(hole => HoldsARequired(draft.Holes, hole)),
            Promise = PromiseOf(draft.Holes, draft.Outlooks),
            Aim = unfinished.Length == 0 ? null : unfinished[Math.Max(waiting, 0)],
        };
    }

    /// <summary>Equal for drafts that differ only far behind their aim, so that those do not fill the beam.</summary>
    public ulong KeyOf(Draft draft)
    {
        bool isSweep = _drafting.Route != PlanRoute.Anywhere && draft.Holes.Rules.MostInPlace is null;
        ReadOnlySpan<int> mattering = isSweep && draft.Aim is int aim
            ? _near.Around(aim).AsSpan(0, Math.Min(HolesThatMatter, _near.Holes.Length))
            : _near.Holes;
        return KeyOf(draft.Holes, mattering) + (ulong)draft.NewPilots.Length;
    }

    /// <summary>A hash of the holes that are drilled, and of those among some that are fastened.</summary>
    public ulong KeyOf(HoleStates holes, ReadOnlySpan<int> mattering)
    {
        ulong key = 0;
        foreach (int hole in _near.Holes)
            key += holes.AwaitsDrill(hole) ? SeededRandom.Mix(2 * (ulong)hole + 1) : 0;
        foreach (int hole in mattering)
            key += holes.IsFastened(hole) ? SeededRandom.Mix(2 * (ulong)hole + 2) : 0;
        return key;
    }

    private static bool HoldsARequired(HoleStates holes, int hole) =>
        holes.IsFastened(hole) && !holes.AwaitsDrill(hole) && holes.Rules.Required.Contains(hole);

    public static double CreditFor(HoleStates holes, int hole, double excess)
    {
        if (!holes.AwaitsDrill(hole))
            return 1;
        if (excess > 0)
            return NearCredit / (1 + CreditDecay * excess);
        return holes.IsFastened(hole) ? LiftCredit : 1;
    }
}
