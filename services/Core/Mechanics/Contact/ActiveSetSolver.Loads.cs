using System.Runtime.CompilerServices;
using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Mechanics.Joints;
using FixtureMesh.Mechanics.Straining;

namespace FixtureMesh.Mechanics.Contact;

/// <summary>How hard the solver's last solution loads the parts.</summary>
internal sealed partial class ActiveSetSolver
{
    private ForceState? _forceState;

    private ContactCondition Condition => _set.Start.Condition;

    /// <summary>Adds the strain and the pressure if the criterion asks for them.</summary>
    [MethodImpl(Simd.Hot)]
    public Totals WithLoads(Totals totals, Criterion criterion)
    {
        if (criterion.ReadsPressure)
            totals = totals.Raised(Measure.MaxPressure, LargestPressure().Pressure);
        if (criterion.ReadsStrain && Condition.Gauges is { } gauges)
            totals += gauges.Read(Forces(), criterion);
        return totals;
    }

    /// <summary>The measures of the shims that a check force has put into the sample.</summary>
    public Totals Shims() => Condition.Shims?[_sample] ?? default;

    /// <summary>The point is −1 if the parts touch nowhere.</summary>
    [MethodImpl(Simd.Hot)]
    public (double Pressure, int Point) LargestPressure()
    {
        (double[] areas, double largest, int at) = (Condition.Areas!, 0, -1);
        ReadOnlySpan<int> points = _set.Points;
        for (int slot = 0; slot < points.Length; slot++)
        {
            int point = points[slot];
            if (point < areas.Length && _set.IsOccupied(slot) && _forces.Closing[slot] / areas[point] > largest)
                (largest, at) = (_forces.Closing[slot] / areas[point], point);
        }

        return (largest / Condition.SoftnessOf(_sample), at);
    }

    /// <summary>The result stands until the next call.</summary>
    [MethodImpl(Simd.Hot)]
    public ForceState Forces()
    {
        JointShape shape = Condition.Shape;
        ForceState state = _forceState ??= new ForceState(shape.Points.Length);
        (state.Sample, state.Softness) = (_sample, Condition.SoftnessOf(_sample));
        Array.Clear(state.Closing);
        foreach (PointLoads loads in (ReadOnlySpan<PointLoads>)[_set.Start.Loads, _change])
        {
            for (int i = 0; i < loads.Count; i++)
                state.Closing[loads.Points[i]] += loads.Forces[i];
        }

        ReadOnlySpan<int> rows = _set.Points;
        for (int slot = 0; slot < rows.Length; slot++)
        {
            if (!_set.IsOccupied(slot) || rows[slot] >= _structure.Contacts)
                continue;
            if (rows[slot] < shape.Points.Length)
                state.Closing[rows[slot]] -= _forces.Closing[slot];
            else
                AddSpring(shape.Holes[rows[slot] - shape.Points.Length], _forces.Closing[slot], state.Closing);
        }

        return state;
    }

    private static void AddSpring(Hole hole, double force, double[] closing)
    {
        foreach ((int point, double share) in hole.Foot)
            closing[point] += share * force;
    }
}
