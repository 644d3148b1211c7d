using System.Runtime.CompilerServices;
using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Mechanics.Contact;
using FixtureMesh.Mechanics.Joints;

namespace FixtureMesh.Mechanics.Drilling;

/// <summary>
/// Guesses a candidate's drilling gaps from those of its base, to drill the worst holes first. It bounds nothing.
/// </summary>
internal static class DrillForecast
{
    /// <summary>
    /// A hole that stays closed at rest still opens further once less force holds it. About this share of the move's
    /// free deflection shows under the drill.
    /// </summary>
    private const double FreeShare = 0.15;

    /// <summary>Sorts the holes, the widest guess first, and returns the guesses in that order.</summary>
    /// <param name="gapsAtRest">The candidate's, by point.</param>
    [MethodImpl(Simd.Hot)]
    public static double[] SortWorstFirst(
        int[] holes, ContactCondition condition, DrillTable ofBase, Move move, ReadOnlySpan<double> gapsAtRest)
    {
        double[] guesses = new double[holes.Length];
        double freed = ofBase.WidestGap;
        for (int i = 0; i < holes.Length; i++)
        {
            Hole hole = condition.Shape.Holes[holes[i]];
            double atRest = DrillSolver.WidestAt(hole, gapsAtRest) - ofBase.GapsAtRest[holes[i]];
            double free = Closing(condition, move.Remove, hole) - Closing(condition, move.Add, hole);
            double before = move.Remove.AsSpan().Contains(holes[i]) ? freed : ofBase.Gaps[holes[i]];
            guesses[i] = -(before + atRest + FreeShare * free);
        }

        Array.Sort(guesses, holes);
        return Array.ConvertAll(guesses, guess => -guess);
    }

    /// <summary>How far some fasteners would close a hole's lowest gap, if nothing touched.</summary>
    [MethodImpl(Simd.Inline)]
    private static double Closing(ContactCondition condition, int[] fasteners, Hole at)
    {
        double closing = 0;
        foreach (int fastener in fasteners)
        {
            Hole fastened = condition.Shape.Holes[fastener];
            foreach (int point in fastened.Points)
                closing += fastened.Force * condition.Structure[point, at.Points[^1]];
        }

        return closing;
    }
}
