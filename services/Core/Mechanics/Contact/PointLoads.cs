using System.Runtime.CompilerServices;
using FixtureMesh.Mechanics.Algebra;

namespace FixtureMesh.Mechanics.Contact;

/// <summary>Closing forces f at a few points, in reusable storage. Forces at one point add up, and vanish if they cancel.</summary>
internal sealed class PointLoads
{
    private int[] _points = new int[16];
    private double[] _forces = new double[16];

    public int Count { get; private set; }

    public ReadOnlySpan<int> Points => _points.AsSpan(0, Count);

    public ReadOnlySpan<double> Forces => _forces.AsSpan(0, Count);

    /// <summary>The span of points that these loads move noticeably.</summary>
    public (int From, int To) Reach { get; private set; } = (int.MaxValue, 0);

    public GapShifts Shifts { get; } = new();

    public void Clear()
    {
        (Count, Reach) = (0, (int.MaxValue, 0));
        if (!Shifts.IsEmpty)
            Shifts.Clear();
    }

    public void AddDrill(ContactCondition condition, int hole, double thrust, double foot)
    {
        Shifts.Drill(condition.Openings!, hole, thrust);
        if (foot > 0)
            Shifts.Press(condition.Pressings!, hole, foot);
        Widen(condition.Reach(hole));
    }

    /// <summary>
    /// Adds a fraction of a hole's fastener force at each of its points. A negative fraction takes it away.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public void AddFastener(ContactCondition condition, int sample, int hole, double fraction) =>
        AddPull(condition, hole, fraction * condition.ForceOf(sample, hole));

    /// <summary>Adds a closing force under a hole's foot.</summary>
    [MethodImpl(Simd.Hot)]
    public void AddPull(ContactCondition condition, int hole, double force)
    {
        foreach ((int point, double share) in condition.Shape.Holes[hole].Foot)
            Add(point, share * force);
        Widen(condition.Reach(hole));
    }

    public void Add(PointLoads other)
    {
        for (int i = 0; i < other.Count; i++)
            Add(other._points[i], other._forces[i]);
        if (!other.Shifts.IsEmpty)
            Shifts.Add(other.Shifts);
        Widen(other.Reach);
    }

    private void Widen((int From, int To) reach) => Reach = (Math.Min(Reach.From, reach.From), Math.Max(Reach.To, reach.To));

    [MethodImpl(Simd.Hot)]
    public void Add(int point, double force)
    {
        for (int i = 0; i < Count; i++)
        {
            if (_points[i] != point)
                continue;
            if ((_forces[i] += force) == 0)
                (_points[i], _forces[i]) = (_points[--Count], _forces[Count]);
            return;
        }

        if (Count == _points.Length)
        {
            Array.Resize(ref _points, 2 * Count);
            Array.Resize(ref _forces, 2 * Count);
        }

        _points[Count] = point;
        _forces[Count++] = force;
    }
}
