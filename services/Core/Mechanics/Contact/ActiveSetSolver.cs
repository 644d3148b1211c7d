using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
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
/// Everything is a change from a starting state (r₀, z₀), so r = r₀ + M (z − z₀ − Δf). Early rounds price roughly:
/// only near the changed loads, or in single precision. Success is declared only by a pass in double precision over
/// all points and all of M's rows in A, which does not depend on the updated inverse.
/// </para>
/// </summary>
internal sealed unsafe class ActiveSetSolver(ContactModel model)
{
    /// <summary>A point whose penetration the earlier points of its round cut below this share waits for the next round.</summary>
    private const double LeastRemainingDepth = 0.3;

    /// <summary>Rough pricing leaves out a force change that moves even its own point by less than this, in mm.</summary>
    private const double NegligibleShift = 1e-5;

    /// <summary>Once no point penetrates deeper than this, in mm, the next round is likely the last, and prices exactly.</summary>
    private const double ShallowDepth = 1e-3;

    private const int MostCorrections = 6;

    private readonly ActiveSet _set = new(model);
    private readonly Penetrations _penetrations = new(model);
    private readonly ContactState _refactored = new(model);
    private readonly PointLoads _change = new(model);
    private readonly SquareMatrix _scratch = new(0);
    private readonly AlignedBuffer _gaps = new(model.Length), _vectors = new();
    private readonly int[] _touching = new int[model.Points];
    private readonly int[] _rows = new int[3 * model.Points + 128];
    private readonly double[] _rowFactors = new double[3 * model.Points + 128], _forceAt = new double[model.Points];
    private ContactState _start = null!;
    private double* _z, _z0, _lambda, _work;

    public enum Outcome
    {
        Solved,
        Excluded,
        Breakdown,
    }

    private enum Step
    {
        Unchanged,
        Changed,
        Breakdown,
    }

    /// <summary>The residual gap r of the last solve, by point.</summary>
    public double* Gaps => _gaps.Start;

    public SquareMatrix Scratch => _scratch;

    public long Refactorizations { get; private set; }

    /// <summary>Solves the problem whose loads are those of <paramref name="start"/> plus <paramref name="change"/>.</summary>
    /// <exception cref="ContactBreakdownException">Rounding kept the optimality conditions from being met.</exception>
    public void Solve(ContactState start, PointLoads change)
    {
        if (!TrySolve(start, change, isCareful: false) && !TrySolve(start, change, isCareful: true))
            throw new ContactBreakdownException(start.Sample, Touching().Length);
    }

    /// <summary>
    /// Changes the loads of the last problem and goes on from wherever that one was left. It stops early once
    /// <paramref name="bound"/> excludes the layout. On a breakdown, call <see cref="Solve"/> afresh.
    /// </summary>
    public Outcome Continue(PointLoads change, GapBound? bound)
    {
        Load(change);
        return Iterate(bound is null ? change.Reach : (0, model.Length), bound);
    }

    /// <summary>The touching points of the last solve.</summary>
    public ReadOnlySpan<int> Touching()
    {
        int count = 0;
        for (int slot = 0; slot < _set.Slots; slot++)
        {
            if (_set.IsOccupied(slot))
                _touching[count++] = _set.PointAt(slot);
        }

        return _touching.AsSpan(0, count);
    }

    [MethodImpl(Simd.Hot)]
    public double MaxContactForce()
    {
        Vector512<double> largest = default;
        for (int slot = 0; slot < _set.Slots; slot += Simd.Width)
            largest = Vector512.MaxNative(largest, Simd.Load(_z + slot));
        return Simd.Max(largest);
    }

    /// <summary>Adds the last solve's contact forces to a vector over the points.</summary>
    public void AddContactForces(Span<double> forces) => AddByPoint(_z, forces);

    /// <summary>Gives, by point, the contact forces with which the present touching points would carry a unit closing force.</summary>
    public void Carry(int point, Span<double> forces)
    {
        _set.React(point, _work);
        forces.Clear();
        AddByPoint(_work, forces);
    }

    public bool TrySolve(ContactState start, PointLoads change, bool isCareful)
    {
        _set.IsCareful = isCareful;
        Begin(start);
        Load(change);
        return Iterate(change.Reach, null) == Outcome.Solved;
    }

    private void AddByPoint(double* bySlot, Span<double> byPoint)
    {
        for (int slot = 0; slot < _set.Slots; slot++)
            byPoint[_set.PointAt(slot)] += bySlot[slot];
    }

    [MethodImpl(Simd.Hot)]
    private Outcome Iterate((int From, int To) reach, GapBound? bound)
    {
        bool isLocal = reach.From < reach.To && 3 * (reach.To - reach.From) < 2 * model.Length;
        bool isRough = isLocal || (bound is null && model.CoarseCompliance is not null);
        (int from, int to) = isLocal ? reach : (0, model.Length);
        int corrections = 0;
        for (int round = 0; round < 100 + 4 * model.Points; round++)
        {
            Step step = ReleasePullingPoints();
            if (step == Step.Unchanged && _set.IsFull)
                step = Refactor();
            if (step == Step.Unchanged && isRough)
            {
                Price(from, to, isRough: true);
                ReadOnlySpan<int> penetrating = _penetrations.Find(Gaps, from, to);
                step = Press(penetrating);
                isRough = step == Step.Changed && (isLocal || Gaps[penetrating[0]] < -ShallowDepth);
            }

            if (step == Step.Unchanged)
            {
                Price(0, model.Length, isRough: false);
                if (bound is not null && bound.Excludes(Gaps, OpenContactWork()))
                    return Outcome.Excluded;
                ReadOnlySpan<int> penetrating = _penetrations.Find(Gaps, 0, model.Length);
                step = Press(penetrating);
                if (step == Step.Unchanged && IsOptimal(penetrating))
                    return Outcome.Solved;
                if (step == Step.Unchanged)
                    step = ++corrections > MostCorrections ? Step.Breakdown : corrections % 3 == 0 ? Refactor() : Polish();
            }

            if (step == Step.Breakdown)
                break;
        }

        return Outcome.Breakdown;
    }

    [MethodImpl(Simd.Hot)]
    private void Begin(ContactState start)
    {
        _start = start;
        _change.Clear();
        _set.Begin(start);
        int capacity = _set.Capacity;
        _vectors.Reserve(4 * capacity);
        _z = _vectors.Start;
        _z0 = _z + capacity;
        _lambda = _z0 + capacity;
        _work = _lambda + capacity;
        Simd.Copy(_z0, start.Forces, _set.Length, capacity);
        Simd.Copy(_z, _z0, capacity);
        for (int i = 0; i < capacity; i += Simd.Width)
            Vector512.MaxNative(Simd.Load(_z0 + i), Vector512<double>.Zero).Store(_lambda + i);
    }

    /// <summary>Applies more loads, and moves z so that the gap on A stays closed.</summary>
    [MethodImpl(Simd.Hot)]
    private void Load(PointLoads change)
    {
        _change.Add(change);
        for (int i = 0; i < change.Count; i++)
        {
            _set.React(change.Points[i], _work);
            Simd.AddScaled(_z, change.Forces[i], _work, _set.Length);
        }
    }

    /// <summary>Walks λ to z, releasing points on the way. Ends with λ = z, unless the updates run out first.</summary>
    [MethodImpl(Simd.Hot)]
    private Step ReleasePullingPoints()
    {
        int length = _set.Length;
        while (FirstToPull(out double share) is int slot and >= 0)
        {
            if (_set.IsFull)
                return Step.Unchanged;
            for (int i = 0; i < length; i += Simd.Width)
            {
                Vector512<double> lambda = Simd.Load(_lambda + i);
                lambda = Simd.AddProduct(lambda, Vector512.Create(share), Simd.Load(_z + i) - lambda);
                Vector512.MaxNative(lambda, Vector512<double>.Zero).Store(_lambda + i);
            }

            double* v = _set.Release(slot);
            if (v == null)
                return Step.Breakdown;
            Simd.AddScaled(_z, -_z[slot] / v[slot], v, length);
            _z[slot] = _lambda[slot] = 0;
        }

        Simd.Copy(_lambda, _z, length);
        return Step.Unchanged;
    }

    /// <summary>The slot whose force reaches zero first on the way from λ to z, or −1.</summary>
    [MethodImpl(Simd.Inline)]
    private int FirstToPull(out double share)
    {
        int first = -1;
        share = 2;
        for (int i = 0, slots = _set.Slots; i < slots; i += Simd.Width)
        {
            ulong pulling = Vector512.LessThan(Simd.Load(_z + i), Vector512<double>.Zero).ExtractMostSignificantBits();
            for (; pulling != 0; pulling &= pulling - 1)
            {
                int slot = i + (int)ulong.TrailingZeroCount(pulling);
                double reached = _lambda[slot] / (_lambda[slot] - _z[slot]);
                if (reached < share)
                    (first, share) = (slot, reached);
            }
        }

        return first;
    }

    /// <summary>Forms r between two points.</summary>
    [MethodImpl(Simd.Hot)]
    private void Price(int from, int to, bool isRough)
    {
        int count = 0;
        int[] rows = _rows;
        double[] factors = _rowFactors;
        double* z = _z, z0 = _z0, diagonal = model.Diagonal;
        double least = isRough ? NegligibleShift : 0;
        ReadOnlySpan<int> points = _set.Points;
        for (int slot = 0; slot < points.Length; slot++)
        {
            double change = factors[count] = z[slot] - z0[slot];
            count += Math.Abs(change) * diagonal[rows[count] = points[slot]] <= least ? 0 : 1;
        }

        for (int i = 0; i < _change.Count; i++, count++)
            (_rows[count], _rowFactors[count]) = (_change.Points[i], -_change.Forces[i]);
        if (isRough && model.CoarseCompliance is CoarseMatrix coarse)
        {
            // The offset keeps rounding from making touching points look as if they penetrated.
            coarse.AddRows(Gaps, _start.Gaps, _rows.AsSpan(0, count), _rowFactors.AsSpan(0, count), (float)NegligibleShift, from, to);
            return;
        }

        Simd.Copy(Gaps + from, _start.Gaps + from, to - from);
        Simd.AddChosenRows(Gaps, model.Compliance, _rows.AsSpan(0, count), _rowFactors.AsSpan(0, count), from, to);
    }

    /// <summary>λᵀr⁺, which is zero but for rounding.</summary>
    [MethodImpl(Simd.Hot)]
    private double OpenContactWork()
    {
        double work = 0;
        for (int slot = 0; slot < _set.Slots; slot++)
            work += _z[slot] * double.MaxNative(Gaps[_set.PointAt(slot)], 0);
        return work;
    }

    /// <summary>Brings penetrating points into contact, each only if it still penetrates once the deeper ones touch.</summary>
    [MethodImpl(Simd.Hot)]
    private Step Press(ReadOnlySpan<int> penetrating)
    {
        Step step = Step.Unchanged;
        foreach (int point in penetrating)
        {
            if (_set.IsFull)
                break;
            if (_set.Touches(point))
                continue;
            double gap = GapAt(point);
            if (gap > -model.Tolerances[point] || (step == Step.Changed && gap > LeastRemainingDepth * Gaps[point]))
                continue;

            double* v = _set.Add(point, out double pivot);
            if (v == null)
                return Step.Breakdown;
            Simd.AddScaled(_z, -gap / pivot, v, _set.Length);
            step = Step.Changed;
        }

        return step;
    }

    /// <summary>r at one point, under the present z.</summary>
    [MethodImpl(Simd.Inline)]
    private double GapAt(int point)
    {
        double* coupling = _set.Couple(point);
        Vector512<double> sum = default;
        for (int i = 0, slots = _set.Slots; i < slots; i += Simd.Width)
            sum = Simd.AddProduct(sum, Simd.Load(coupling + i), Simd.Load(_z + i) - Simd.Load(_z0 + i));
        double gap = _start.Gaps[point] + Simd.Sum(sum);
        for (int i = 0; i < _change.Count; i++)
            gap -= _change.Forces[i] * model.Compliance[_change.Points[i]][point];
        return gap;
    }

    /// <summary>After a full pricing pass: z ≥ 0 holds already, so r = 0 on A and r ≥ 0 remain. A NaN fails too.</summary>
    [MethodImpl(Simd.Hot)]
    private bool IsOptimal(ReadOnlySpan<int> penetrating)
    {
        for (int slot = 0; slot < _set.Slots; slot++)
        {
            int point = _set.PointAt(slot);
            if (_set.IsOccupied(slot) && !(Math.Abs(Gaps[point]) <= model.Tolerances[point]))
                return false;
        }

        // Pricing and GapAt round differently, so they may disagree about a point right at its tolerance.
        foreach (int point in penetrating)
        {
            if (!(Gaps[point] >= -2 * model.Tolerances[point]))
                return false;
        }

        return true;
    }

    /// <summary>One step of iterative refinement: z −= H r_A.</summary>
    private Step Polish()
    {
        Simd.Clear(_work, _set.Length);
        for (int slot = 0; slot < _set.Slots; slot++)
            _work[slot] = _set.IsOccupied(slot) ? -Gaps[_set.PointAt(slot)] : 0;
        _set.AddProduct(_work, _z);
        return Step.Changed;
    }

    /// <summary>Starts again from a fresh inverse for the present A. λ carries over, so the energy still only falls.</summary>
    private Step Refactor()
    {
        for (int slot = 0; slot < _set.Slots; slot++)
            _forceAt[_set.PointAt(slot)] = _lambda[slot];
        if (_start != _refactored)
        {
            _refactored.Loads.Clear();
            _refactored.Loads.Add(_start.Loads);
        }

        _refactored.Loads.Add(_change);
        Refactorizations++;
        if (!_refactored.Rebuild(_start.Sample, Touching(), _scratch))
            return Step.Breakdown;
        Begin(_refactored);
        for (int slot = 0; slot < _set.Slots; slot++)
            _lambda[slot] = _forceAt[_set.PointAt(slot)];
        return Step.Changed;
    }
}
