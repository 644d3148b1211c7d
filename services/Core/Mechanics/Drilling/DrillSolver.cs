using System.Runtime.CompilerServices;
using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Mechanics.Contact;
using FixtureMesh.Mechanics.Joints;
using FixtureMesh.Mechanics.Scoring;

namespace FixtureMesh.Mechanics.Drilling;

/// <summary>
/// Drills the holes of a solved layout. Each is one load away from that solution, and starts from it, so a hole's gap
/// does not depend on which holes were drilled before.
/// </summary>
internal sealed class DrillSolver(ContactStructure structure)
{
    private readonly ActiveSetSolver _solver = new(structure);
    private readonly ContactState _atRest = new(structure);
    private readonly PointLoads _thrust = new();
    private ActiveSetSolver? _unsaved;

    /// <summary>0 if the hole is not drilled.</summary>
    public static double ThrustAt(Hole hole, Criterion criterion) =>
        hole.Tooling.Thrust ?? ((Drill)criterion.LoadCase).Thrust;

    /// <summary>The holes that hold no fastener and have a thrust, in the joint's order.</summary>
    public static int[] HolesOf(JointShape shape, Layout layout, Criterion criterion)
    {
        List<int> holes = new(shape.Holes.Length);
        for (int hole = 0; hole < shape.Holes.Length; hole++)
        {
            if (ThrustAt(shape.Holes[hole], criterion) > 0 && !layout.Contains(hole))
                holes.Add(hole);
        }

        return [.. holes];
    }

    /// <summary>The widest of the gaps at a hole.</summary>
    public static double WidestAt(Hole hole, ReadOnlySpan<double> gaps)
    {
        double widest = 0;
        foreach (int point in hole.Points)
            widest = Math.Max(widest, gaps[point]);
        return widest;
    }

    /// <summary>Adds the thrust at a hole, and the pressure foot.</summary>
    public static void AddDrill(PointLoads loads, ContactCondition condition, int sample, int hole, Criterion criterion)
    {
        double thrust = ThrustAt(condition.Shape.Holes[hole], criterion), softness = condition.SoftnessOf(sample);
        loads.AddDrill(condition, hole, thrust * softness, ((Drill)criterion.LoadCase).Foot * softness);
    }

    /// <summary>A hole's drilling gap, from the gaps under its drill.</summary>
    public static double GapAt(int hole, JointShape shape, ReadOnlySpan<double> gaps) =>
        Math.Min(WidestAt(shape.Holes[hole], gaps), shape.WidestGap);

    /// <summary>Starts from the layout that a solver has just solved, which must stand until the last hole.</summary>
    public void StartFrom(ActiveSetSolver solved) => _unsaved = solved;

    [MethodImpl(Simd.Hot)]
    public double GapAt(int hole, Criterion criterion)
    {
        _unsaved?.SaveTo(_atRest);
        _unsaved = null;
        ContactCondition condition = _atRest.Condition;
        _thrust.Clear();
        AddDrill(_thrust, condition, _atRest.Sample, hole, criterion);
        _solver.Solve(_atRest, _thrust);
        return GapAt(hole, condition.Shape, _solver.Gaps);
    }

    /// <summary>
    /// Adds the holes to one sample's tally, in the order given, until that shows the layout to be hopeless.
    /// </summary>
    /// <param name="drilled">How many were drilled.</param>
    public Tally Through(
        ReadOnlySpan<int> holes, Tally tally, Criterion criterion, Func<Tally, bool> isHopeless, out int drilled)
    {
        tally = tally.WithLoadCase(criterion);
        for (drilled = 0; drilled < holes.Length && !isHopeless(tally); drilled++)
            tally = tally.WithLoadedGap(GapAt(holes[drilled], criterion), criterion);
        return tally with { IsPartial = drilled < holes.Length };
    }
}
