using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Mechanics.Contact;

namespace FixtureMesh.Mechanics.Enumeration;

/// <summary>
/// Proved lower bounds on one sample's largest gap that are linear in the layout, and so need no solve. For any
/// weights w with u = M w ≥ 0, since λ ≥ 0 and r ≥ 0,
/// <code>
///   max r · Σ w⁺  ≥  wᵀr  =  wᵀg − uᵀf + uᵀλ  ≥  wᵀg − uᵀf
/// </code>
/// Good weights push on the widest gap of a poor layout, and pull on the touching points that would carry that push.
/// What they lack to make u ≥ 0 is the solution of a contact problem itself.
/// </summary>
internal sealed class GapCuts(ContactCondition condition, int sample, PointLoads fixedLoads, int[] holes)
{
    private const int MostCuts = 512;

    /// <summary>The weights are forces of this size in N, for which the solver's tolerances are made.</summary>
    private const double Push = 1000;

    /// <summary>Covers the rounding of a cut, in mm.</summary>
    private const double Safety = 1e-7;

    /// <summary>The share of the carrying forces to pull with. All of them would lever the parts, and weaken the cut.</summary>
    private const double Pull = 0.6;

    /// <summary>
    /// Each cut excludes less that is new than the one before, and costs more on a larger joint. So after n cuts, n · points /
    /// this layouts pass before the next.
    /// </summary>
    private const int Eagerness = 2700;

    private readonly ActiveSetSolver _solver = new(condition.Structure);
    private readonly ContactState _state = new(condition.Structure);
    private readonly PointLoads _none = new();
    private readonly double[] _carried = new double[condition.Structure.Points];
    private readonly double[] _weights = new double[condition.Structure.Points];

    /// <summary>A row per hole of what its fastener takes off each cut, then a row of the cuts with no fasteners.</summary>
    private readonly AlignedBuffer _table = new((holes.Length + 1L) * MostCuts);
    private int _count, _attempts, _untilNext;

    /// <param name="items">The fastened holes, as indexes into those of the range.</param>
    [MethodImpl(Simd.Hot)]
    public bool Exclude(int[] items, double cutoff)
    {
        var table = new Block(_table.Span, MostCuts);
        for (int cut = 0; cut < _count; cut += Simd.Width)
        {
            Vector512<double> bound = Simd.Load(table[holes.Length], cut);
            foreach (int item in items)
                bound -= Simd.Load(table[item], cut);
            if (Vector512.GreaterThanAny(bound, Vector512.Create(Math.Max(cutoff, 0))))
                return true;
        }

        return false;
    }

    /// <summary>Now and then, makes a cut from the layout that a solver has just worked on, finished or not.</summary>
    [MethodImpl(Simd.Hot)]
    public void Learn(ActiveSetSolver solved)
    {
        if (--_untilNext >= 0 || _count == MostCuts)
            return;
        _untilNext = ++_attempts * _weights.Length / Eagerness;
        ReadOnlySpan<double> gaps = solved.Gaps, zone = condition.Zone;
        int widest = 0;
        for (int point = 0; point < _weights.Length; point++)
            widest = gaps[point] * zone[point] > gaps[widest] * zone[widest] ? point : widest;
        solved.Carry(widest, _carried);
        if (TryWeigh(widest))
            Add();
    }

    [MethodImpl(Simd.Hot)]
    private bool TryWeigh(int widest)
    {
        _state.Loads.Clear();
        for (int point = 0; point < _weights.Length; point++)
        {
            if ((_weights[point] = Push * (point == widest ? 1 : -Pull * Math.Max(_carried[point], 0))) != 0)
                _state.Loads.Add(point, -_weights[point]);
        }

        _state.Rebuild(condition, condition.FlatSample, [], _solver.Scratch);
        if (!_solver.TrySolve(_state, _none))
            return false;
        _solver.AddContactForces(_weights);
        return true;
    }

    [MethodImpl(Simd.Hot)]
    private void Add()
    {
        double pushing = 0, unfastened = 0;
        for (int point = 0; point < _weights.Length; point++)
        {
            // Outside the zone a gap may be wider than the largest that counts.
            if (Deflection(point) < 0 || (_weights[point] > 0 && condition.Zone[point] == 0))
                return;
            pushing += Math.Max(_weights[point], 0);
            unfastened += _weights[point] * condition.InitialGaps(sample)[point];
        }

        for (int i = 0; i < fixedLoads.Count; i++)
            unfastened -= fixedLoads.Forces[i] * Deflection(fixedLoads.Points[i]);
        var table = new Block(_table.Span, MostCuts);
        for (int item = 0; item < holes.Length; item++)
        {
            foreach ((int point, double share) in condition.Shape.Holes[holes[item]].Foot)
                table[item, _count] += share * condition.ForceOf(sample, holes[item]) * Deflection(point) / pushing;
        }

        table[holes.Length, _count++] = unfastened / pushing - Safety;
    }

    [MethodImpl(Simd.Inline)]
    private double Deflection(int point) => _solver.Gaps[point] - condition.PaddedGaps(condition.FlatSample)[point];
}
