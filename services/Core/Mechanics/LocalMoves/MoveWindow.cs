using System.Runtime.CompilerServices;
using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Mechanics.Contact;
using FixtureMesh.Mechanics.Contact.Structures;
using FixtureMesh.Mechanics.Joints;

namespace FixtureMesh.Mechanics.LocalMoves;

/// <summary>
/// A run W of a long joint's points as a joint of its own, with the forces everywhere else as an anchor has them:
/// r_W = (r₀ − M_WW λ₀) + M_WW (λ − Δf).
/// </summary>
internal sealed class MoveWindow
{
    public const int Points = 2048;

    private readonly ContactStructure _whole;
    private readonly DenseStructure _structure = new(new GuardedMatrix(Points));
    private readonly ContactCondition _blank;
    private readonly ActiveSetSolver _solver;
    private readonly PointLoads _change = new();

    /// <summary>By sample, the anchor that the window last started from.</summary>
    private readonly Dictionary<int, Start> _starts = [];

    public MoveWindow(ContactStructure whole)
    {
        (_whole, _solver) = (whole, new ActiveSetSolver(_structure));
        _blank = new ContactCondition(_structure, new JointShape(new Place[Points], _ => [0, 1], [], samples: 1));
    }

    public int From { get; private set; } = -1;

    public void MoveTo(int from)
    {
        From = -1;
        _structure.MoveWindow(_whole, from);
        foreach (Start start in _starts.Values)
            start.Anchor = null;
        From = from;
    }

    /// <summary>
    /// Adds what some loads within the window do to the whole joint's gaps and contact forces. Returns false if the
    /// window has no solution, or lacks one of the points. No window has the last few, since each starts on a whole
    /// vector.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public bool TryAdd(
        ContactState anchor, IEnumerable<(int Point, double Force)> loads, Span<double> gaps, double[] forces)
    {
        _change.Clear();
        foreach ((int point, double force) in loads)
        {
            if (point >= From + Points)
                return false;
            _change.Add(point - From, force);
        }

        if (StartFor(anchor) is not ContactState start || !_solver.TrySolve(start, _change))
            return false;

        double[] rise = new double[Points];
        _solver.AddContactForces(rise);
        for (int slot = 0; slot < start.Count; slot++)
            rise[start.Touching[slot]] -= start.Forces[slot];
        Simd.AddScaled(forces.AsSpan(From), 1, rise, Points);
        Simd.AddScaled(gaps[From..], 1, _solver.Gaps, Points);
        Simd.AddScaled(gaps[From..], -1, start.Gaps, Points);

        for (int load = 0; load < _change.Count; load++)
            rise[_change.Points[load]] -= _change.Forces[load];
        AddOutside(rise, gaps);
        return true;
    }

    [MethodImpl(Simd.Hot)]
    private void AddOutside(double[] rise, Span<double> gaps)
    {
        (int[] points, int count) = (new int[Points], 0);
        for (int point = 0; point < Points; point++)
        {
            (points[count], rise[count]) = (From + point, rise[point]);
            count += rise[count] != 0 ? 1 : 0;
        }

        _whole.AddRows(gaps[..From], points.AsSpan(0, count), rise);
        _whole.AddRows(gaps[(From + Points)..], points.AsSpan(0, count), rise, From + Points);
    }

    private ContactState? StartFor(ContactState anchor)
    {
        if (!_starts.TryGetValue(anchor.Sample, out Start? start))
            _starts[anchor.Sample] = start = new Start(_blank.WithSamples(1), new ContactState(_structure));
        if (start.Anchor == (anchor, anchor.Version))
            return start.State;

        int first = Hierarchy.Positions.CountBelow(anchor.Touching, From);
        int end = Hierarchy.Positions.CountBelow(anchor.Touching, From + Points);
        int[] touching = Array.ConvertAll(anchor.Touching[first..end].ToArray(), point => point - From);
        Span<double> gaps = start.Condition.PaddedGaps(0);
        anchor.Gaps.Slice(From, Points).CopyTo(gaps);
        _structure.SubtractRows(gaps, touching, anchor.Forces[first..end]);
        bool isClosed = start.State.Rebuild(start.Condition, 0, touching, _solver.Scratch);
        start.Anchor = isClosed ? (anchor, anchor.Version) : null;
        return isClosed ? start.State : null;
    }

    private sealed record Start(ContactCondition Condition, ContactState State)
    {
        public (ContactState State, long Version)? Anchor { get; set; }
    }
}
