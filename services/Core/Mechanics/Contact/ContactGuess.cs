using System.Runtime.CompilerServices;
using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Mechanics.Joints;

namespace FixtureMesh.Mechanics.Contact;

/// <summary>
/// Guesses the touching points of a large joint by block Gauss–Seidel: it solves one window of points after another,
/// with the forces outside it held fixed. A pivot then costs the square of a window's touching points, not the joint's.
/// </summary>
internal sealed unsafe class ContactGuess
{
    /// <summary>Below this many points, the solver is quicker on its own.</summary>
    public const int LeastPoints = 3000;

    private const int Window = 512, Stride = Window / 2, MostSweeps = 6;

    private readonly ContactModel _model, _window = new(new JointShape([.. Enumerable.Range(0, Window).Select(point => (double)point)], new double[Window], [], [], 2, 1));
    private readonly ActiveSetSolver _solver;
    private readonly ContactState _state;
    private readonly PointLoads _none;

    public ContactGuess(ContactModel model) => (_model, _solver, _state, _none) = (model, new(_window), new(_window), new(_window));

    public int[] Touching(int sample, PointLoads loads)
    {
        double[] forces = new double[_model.Points];
        int[] touching = [];
        int last = _model.Points - Window;
        for (int sweep = 0; sweep < MostSweeps; sweep++)
        {
            for (int from = 0; from < last + Stride; from += Stride)
                SolveWindow(sweep % 2 == 0 ? Math.Min(from, last) : Math.Max(last - from, 0), sample, loads, forces);
            int[] before = touching;
            touching = [.. Enumerable.Range(0, forces.Length).Where(point => forces[point] > 0)];
            if (100 * touching.Except(before).Count() <= touching.Length)
                break;
        }

        return touching;
    }

    [MethodImpl(Simd.Hot)]
    private void SolveWindow(int from, int sample, PointLoads loads, double[] forces)
    {
        double* gaps = _window.InitialGaps[0];
        Simd.Copy(gaps, _model.InitialGaps[sample] + from, Window);
        for (int row = 0; row < Window; row++)
            Simd.Copy(_window.Compliance[row], _model.Compliance[from + row] + from, Window);
        for (int i = 0; i < loads.Count; i++)
            Simd.AddScaled(gaps, -loads.Forces[i], _model.Compliance[loads.Points[i]] + from, Window);
        List<int> touching = [];
        for (int point = 0; point < forces.Length; point++)
        {
            if (forces[point] > 0 && point >= from && point < from + Window)
                touching.Add(point - from);
            else if (forces[point] > 0)
                Simd.AddScaled(gaps, forces[point], _model.Compliance[point] + from, Window);
        }

        _window.Seal();
        if (!_state.Rebuild(0, [.. touching], _solver.Scratch) || !_solver.TrySolve(_state, _none, isCareful: false))
            return;
        forces.AsSpan(from, Window).Clear();
        _solver.AddContactForces(forces.AsSpan(from, Window));
    }
}
