using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Mechanics.Contact.Structures;
using FixtureMesh.Mechanics.Joints;

namespace FixtureMesh.Mechanics.Contact;

/// <summary>
/// Guesses the touching points of a large joint by block Gauss–Seidel: it solves one window of points after another,
/// with the forces outside it held fixed. A pivot then costs the square of a window's touching points, not the joint's.
/// </summary>
internal sealed class ContactGuess
{
    /// <summary>Below this many points, the solver is quicker on its own.</summary>
    public const int LeastPoints = LargeJoint.Points;

    private const int Window = 512, Stride = Window / 2;

    private readonly DenseStructure _structure = new(new GuardedMatrix(Window));
    private readonly ContactCondition _window;
    private readonly ActiveSetSolver _solver;
    private readonly ContactState _state;
    private readonly PointLoads _none = new();
    private readonly List<int> _rows = [];
    private readonly List<double> _factors = [];

    public ContactGuess()
    {
        _window = new ContactCondition(_structure, new JointShape(new Place[Window], _ => [0, 1], [], samples: 1));
        (_solver, _state) = (new ActiveSetSolver(_structure), new ContactState(_structure));
    }

    public int[] Touching(ContactCondition condition, int sample, PointLoads loads)
    {
        double[] forces = new double[condition.Structure.Contacts];
        int[] touching = [];
        int last = forces.Length - Window;
        for (int sweep = 0; sweep < condition.Structure.SweepsOfAGuess; sweep++)
        {
            for (int from = 0; from < last + Stride; from += Stride)
            {
                int first = sweep % 2 == 0 ? Math.Min(from, last) : Math.Max(last - from, 0);
                SolveWindow(condition, first, sample, loads, forces);
            }

            // A ring's last points are neighbours of its first.
            if (condition.Shape.IsClosed)
                SolveWindow(condition, forces.Length - Stride, sample, loads, forces);
            int[] before = touching;
            touching = [.. Enumerable.Range(0, forces.Length).Where(point => forces[point] > 0)];

            // A guess that is just right spares the solver a second inverse, which costs many sweeps.
            if (touching.SequenceEqual(before))
                break;
        }

        return touching;
    }

    [MethodImpl(Simd.Hot)]
    private void SolveWindow(ContactCondition whole, int from, int sample, PointLoads loads, double[] forces)
    {
        List<int> touching = [];
        _rows.Clear();
        _factors.Clear();
        (int first, int end) = whole.Structure.PointsThatMove(from, from + Window);
        for (int i = 0; i < loads.Count; i++)
        {
            if (loads.Points[i] >= first && loads.Points[i] < end)
                Apply(loads.Points[i], -loads.Forces[i]);
        }

        for (int point = first; point < end; point++)
        {
            int inWindow = point >= from ? point - from : point - from + forces.Length;
            if (forces[point] > 0 && inWindow < Window)
                touching.Add(inWindow);
            else if (forces[point] > 0)
                Apply(point, forces[point]);
        }

        Span<double> gaps = _window.InitialGaps(0);
        int head = Math.Min(Window, forces.Length - from);
        FormGaps(whole, sample, from, gaps[..head]);
        if (head < Window)
            FormGaps(whole, sample, 0, gaps[head..]);
        _structure.MoveWindow(whole.Structure, from);
        bool hasStart = _state.Rebuild(_window, 0, [.. touching], _solver.Scratch);
        if (!hasStart || !_solver.TrySolve(_state, _none))
            return;
        Span<double> found = new double[Window];
        _solver.AddContactForces(found);
        found[..head].CopyTo(forces.AsSpan(from));
        found[head..].CopyTo(forces);
    }

    /// <summary>The gaps from one point on, under the forces that are held fixed.</summary>
    private void FormGaps(ContactCondition whole, int sample, int from, Span<double> gaps)
    {
        Simd.Copy(gaps, whole.InitialGaps(sample)[from..], gaps.Length);
        whole.Structure.AddRows(gaps, CollectionsMarshal.AsSpan(_rows), CollectionsMarshal.AsSpan(_factors), from);
    }

    private void Apply(int point, double force)
    {
        _rows.Add(point);
        _factors.Add(force);
    }
}
