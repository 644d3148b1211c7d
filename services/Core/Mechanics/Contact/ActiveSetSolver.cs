using System.Runtime.CompilerServices;
using FixtureMesh.Mechanics.Algebra;

namespace FixtureMesh.Mechanics.Contact;

/// <summary>
/// Solves r = g + M (λ − f), r ≥ 0, λ ≥ 0, rᵀλ = 0, which is min ½ λᵀMλ + (g − M f)ᵀλ over λ ≥ 0, by the active-set
/// method of Lawson and Hanson. M must be symmetric positive definite.
/// <para>
/// With A the touching points, z are the forces that close the gap on A, and λ is the last point with no negative
/// force. The solver walks from λ toward z and releases each point whose force reaches zero. Then it prices: it forms r,
/// and adds penetrating points to A. The energy falls with each round, so no set A recurs.
/// </para>
/// <para>
/// Early rounds price roughly: only near the changed loads, or in single precision. Success is declared only by a pass
/// in double precision over all points and all of M's rows in A, which does not depend on the updated inverse.
/// On a long joint, that pass leaves out the terms that <see cref="FadingRows"/> shows to be negligible.
/// If that pass cannot be satisfied, <see cref="Steady.SteadySolver"/> finishes the solve.
/// </para>
/// </summary>
internal sealed partial class ActiveSetSolver
{
    /// <summary>A point waits for the next round if earlier ones have cut its penetration below this share.</summary>
    private const double LeastRemainingDepth = 0.3;

    /// <summary>Once no point penetrates deeper than this, in mm, the next round is likely the last.</summary>
    private const double ShallowDepth = 1e-3;

    private const int MostCorrections = 6;

    private readonly ContactStructure _structure;
    private readonly ActiveSet _set;
    private readonly SlotForces _forces = new();
    private readonly PointLoads _change = new();
    private readonly Pricing _pricing;
    private readonly Penetrations _penetrations;
    private readonly ContactState _refactored;
    private readonly int[] _touching;
    private readonly double[] _forceAt;
    private int _sample;

    public ActiveSetSolver(ContactStructure structure)
    {
        (_structure, _set) = (structure, new ActiveSet(structure));
        _pricing = new Pricing(structure, _set, _forces, _change);
        _penetrations = new Penetrations(structure.Length);
        _refactored = new ContactState(structure);
        (_touching, _forceAt) = (new int[structure.Points], new double[structure.Points]);
    }

    /// <summary>What a step leaves. A solve ends in one of the last three.</summary>
    public enum Outcome
    {
        Unchanged,
        Changed,
        Solved,
        Excluded,
        Breakdown,
    }

    /// <summary>The residual gap r of the last solve, by point.</summary>
    public ReadOnlySpan<double> Gaps => _pricing.Gaps;

    public SquareMatrix Scratch { get; } = new(0);

    public long Refactorizations { get; private set; }

    private ReadOnlySpan<double> Tolerances => _set.Start.Condition.Tolerances;

    /// <summary>Solves the problem whose loads are those of <paramref name="start"/> plus a change.</summary>
    /// <exception cref="ContactBreakdownException">Rounding kept the optimality conditions from being met.</exception>
    public void Solve(ContactState start, PointLoads change)
    {
        if (!TrySolve(start, change))
            SolveSteadily();
    }

    /// <summary>Tries the fast way only.</summary>
    public bool TrySolve(ContactState start, PointLoads change)
    {
        Begin(start);
        Load(change);
        TouchUnder(change);
        return Iterate(RoughRoundsNear(change), null) == Outcome.Solved;
    }

    /// <summary>
    /// Changes the loads of the last problem and goes on from wherever that one was left. It stops early once
    /// <paramref name="bound"/> excludes the layout. On a breakdown, call <see cref="Solve"/> afresh.
    /// </summary>
    public Outcome Continue(PointLoads change, GapBound? bound)
    {
        // A bound can use only an exact gap, so with one there are no rough rounds.
        Load(change);
        TouchUnder(change);
        return Iterate(bound is null ? RoughRoundsNear(change) : default, bound);
    }

    /// <summary>The touching points of the last solve.</summary>
    public ReadOnlySpan<int> Touching()
    {
        ReadOnlySpan<int> points = _set.Points;
        int count = 0;
        for (int slot = 0; slot < points.Length; slot++)
        {
            if (_set.IsOccupied(slot))
                _touching[count++] = points[slot];
        }

        return _touching.AsSpan(0, count);
    }

    [MethodImpl(Simd.Inline)]
    public double MaxContactForce()
    {
        ContactCondition condition = _set.Start.Condition;
        int points = condition.Shape.Points.Length;
        double solved = points < _structure.Points
            ? _forces.LargestBelow(points, _set.Points)
            : _forces.Largest(_set.Slots);
        return condition.HasTrueForcesIn(_sample) ? solved / condition.SoftnessOf(_sample) : 0;
    }

    /// <summary>Adds the last solve's contact forces to a vector over the points.</summary>
    public void AddContactForces(Span<double> forces) => AddByPoint(_forces.Closing, forces);

    /// <summary>Gives, by point, the forces with which the touching points would carry a unit closing force.</summary>
    public void Carry(int point, Span<double> forces)
    {
        _set.React(point, _forces.Work);
        forces.Clear();
        AddByPoint(_forces.Work, forces);
    }

    /// <summary>A round takes the first of its steps that has anything to do.</summary>
    [MethodImpl(Simd.Hot)]
    private Outcome Iterate(RoughRounds rough, GapBound? bound)
    {
        int corrections = 0;
        for (int round = 0; round < 100 + 4 * _structure.Points; round++)
        {
            Checkpoint.Pass();
            Outcome outcome = ReleasePullingPoints();
            if (outcome == Outcome.Unchanged && _set.IsFull)
                outcome = Refactor();
            if (outcome == Outcome.Unchanged && rough.AreOn)
                outcome = PressRoughly(ref rough);
            if (outcome == Outcome.Unchanged)
                outcome = PressOrFinish(bound);
            if (outcome == Outcome.Unchanged)
                outcome = CorrectRounding(++corrections);
            if (outcome != Outcome.Changed)
                return outcome;
        }

        return Outcome.Breakdown;
    }

    [MethodImpl(Simd.Hot)]
    private void Begin(ContactState start)
    {
        _change.Clear();
        _pricing.Forget();
        _sample = start.Sample;
        _set.Begin(start);
        _forces.Begin(start.Forces, _set.Length, _set.Capacity, (start.Count - _structure.Motions, _structure.Motions));
    }

    /// <summary>Applies more loads, and moves z so that the gap on A stays closed.</summary>
    [MethodImpl(Simd.Hot)]
    private void Load(PointLoads change)
    {
        _change.Add(change);
        _pricing.Forget();
        _set.Expect(change.Points);
        for (int i = 0; i < change.Count; i++)
        {
            _set.React(change.Points[i], _forces.Work);
            Simd.AddScaled(_forces.Closing, change.Forces[i], _forces.Work, _set.Length);
        }

        // Only a drill shifts the gap at touching points: a spring's rest length changes while it is slack.
        if (change.Shifts.HasDrill)
            CloseAgainst(change.Shifts);
    }

    /// <summary>
    /// Lets the parts meet under each new fastener before any point is released. Otherwise they would pass through each
    /// other there, and lever off many points that must then be found again.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private void TouchUnder(PointLoads change)
    {
        for (int i = 0; i < change.Count && !_set.IsFull; i++)
        {
            int point = change.Points[i];
            if (change.Forces[i] <= 0 || _set.Touches(point))
                continue;

            // A pivot that is lost in rounding changes nothing, and is left to the rounds.
            double gap = _pricing.GapAt(point);
            if (gap < -Tolerances[point])
                _ = Touch(point, gap);
        }
    }

    /// <summary>Takes a point out of A. Returns false if its pivot is lost in rounding.</summary>
    [MethodImpl(Simd.Inline)]
    private bool Release(int slot)
    {
        ReadOnlySpan<double> v = _set.Release(slot);
        if (v.IsEmpty)
            return false;
        Span<double> z = _forces.Closing;
        Simd.AddScaled(z, -z[slot] / v[slot], v, _set.Length);
        z[slot] = _forces.Feasible[slot] = 0;
        return true;
    }

    /// <summary>Adds the point that was last priced to A. Returns false if its pivot is lost in rounding.</summary>
    [MethodImpl(Simd.Inline)]
    private bool Touch(int point, double gap)
    {
        ReadOnlySpan<double> v = _set.Add(point, out double pivot);
        if (v.IsEmpty)
            return false;
        Simd.AddScaled(_forces.Closing, -gap / pivot, v, _set.Length);
        return true;
    }

    [MethodImpl(Simd.Inline)]
    private RoughRounds RoughRoundsNear(PointLoads change)
    {
        (int from, int to) = change.Reach;
        bool isLocal = from < to && 3 * (to - from) < 2 * _structure.Length;
        return isLocal
            ? new RoughRounds(from, to, IsLocal: true, AreOn: true)
            : new RoughRounds(0, _structure.Length, IsLocal: false, AreOn: _structure.CoarseCompliance is not null);
    }

    /// <summary>Walks λ to z, releasing points on the way. Ends with λ = z, unless the updates run out first.</summary>
    [MethodImpl(Simd.Hot)]
    private Outcome ReleasePullingPoints()
    {
        int length = _set.Length;
        while (_forces.FirstToPull(_set.Slots, out double share) is int slot and >= 0)
        {
            if (_set.IsFull)
                return Outcome.Unchanged;
            PassIfLarge();
            _forces.Walk(share, length);
            if (!Release(slot))
                return Outcome.Breakdown;
        }

        Simd.Copy(_forces.Feasible, _forces.Closing, length);
        return Outcome.Unchanged;
    }

    /// <summary>Presses the points that rough pricing finds, and ends the rough rounds once they stop paying.</summary>
    [MethodImpl(Simd.Hot)]
    private Outcome PressRoughly(ref RoughRounds rough)
    {
        _pricing.FormRoughly(rough.From, rough.To);
        ReadOnlySpan<int> penetrating = _penetrations.Find(Gaps, Tolerances, rough.From, rough.To);
        Outcome outcome = Press(penetrating);
        rough.AreOn = outcome == Outcome.Changed && (rough.IsLocal || Gaps[penetrating[0]] < -ShallowDepth);
        return outcome;
    }

    /// <summary>
    /// Prices exactly. Nothing changes only if rounding keeps the optimality conditions from holding.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private Outcome PressOrFinish(GapBound? bound)
    {
        _pricing.FormExactly();
        if (bound is not null && bound.Excludes(Gaps, _pricing.OpenContactWork()))
            return Outcome.Excluded;
        ReadOnlySpan<int> penetrating = _penetrations.Find(Gaps, Tolerances, 0, _structure.Length);
        Outcome outcome = Press(penetrating);
        return outcome == Outcome.Unchanged && IsOptimal(penetrating) ? Outcome.Solved : outcome;
    }

    /// <summary>Refines twice, then refactors, and gives up after doing all that twice.</summary>
    private Outcome CorrectRounding(int attempt)
    {
        if (attempt > MostCorrections)
            return Outcome.Breakdown;
        return attempt % 3 == 0 ? Refactor() : Polish();
    }

    /// <summary>Brings points into contact, each only if it still penetrates once the deeper ones touch.</summary>
    [MethodImpl(Simd.Hot)]
    private Outcome Press(ReadOnlySpan<int> penetrating)
    {
        ReadOnlySpan<double> gaps = Gaps, tolerances = Tolerances;
        Outcome outcome = Outcome.Unchanged;
        _set.Expect(penetrating);
        foreach (int point in penetrating)
        {
            if (_set.IsFull)
                break;
            if (_set.Touches(point))
                continue;
            PassIfLarge();
            double gap = _pricing.GapAt(point);
            bool isMostlyLifted = outcome == Outcome.Changed && gap > LeastRemainingDepth * gaps[point];
            if (isMostlyLifted || gap > -tolerances[point])
                continue;

            if (!Touch(point, gap))
                return Outcome.Breakdown;
            outcome = Outcome.Changed;
        }

        return outcome;
    }

    /// <summary>After exact pricing: z ≥ 0 holds already, so r = 0 on A and r ≥ 0 remain. A NaN fails too.</summary>
    [MethodImpl(Simd.Hot)]
    private bool IsOptimal(ReadOnlySpan<int> penetrating)
    {
        ReadOnlySpan<double> gaps = Gaps, tolerances = Tolerances;
        ReadOnlySpan<int> points = _set.Points;
        for (int slot = 0; slot < points.Length; slot++)
        {
            if (!(Math.Abs(gaps[points[slot]]) <= tolerances[points[slot]]) && _set.IsOccupied(slot))
                return false;
        }

        // Pricing and GapAt round differently, so they may disagree about a point right at its tolerance.
        foreach (int point in penetrating)
        {
            if (!(gaps[point] >= -2 * tolerances[point]))
                return false;
        }

        return true;
    }

    /// <summary>One step of iterative refinement: z −= H r_A.</summary>
    private Outcome Polish()
    {
        Span<double> residual = _forces.Work;
        Simd.Clear(residual, _set.Length);
        for (int slot = 0; slot < _set.Slots; slot++)
            residual[slot] = _set.IsOccupied(slot) ? -Gaps[_set.Points[slot]] : 0;
        _set.AddProduct(residual, _forces.Closing);
        return Outcome.Changed;
    }

    /// <summary>With thousands of touching points, a single round has pivots enough to take seconds.</summary>
    [MethodImpl(Simd.Inline)]
    private void PassIfLarge()
    {
        if (_set.Slots > 500)
            Checkpoint.Pass();
    }

    private void AddByPoint(ReadOnlySpan<double> bySlot, Span<double> byPoint)
    {
        ReadOnlySpan<int> points = _set.Points;
        for (int slot = 0; slot < points.Length; slot++)
            byPoint[points[slot]] += bySlot[slot];
    }

    /// <summary>The points that the early rounds price, and whether those rounds are still going on.</summary>
    private record struct RoughRounds(int From, int To, bool IsLocal, bool AreOn);
}
