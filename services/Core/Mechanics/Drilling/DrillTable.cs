using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Joints;
using FixtureMesh.Mechanics.Scoring;

namespace FixtureMesh.Mechanics.Drilling;

/// <summary>
/// One layout on one sample, with every hole drilled. A hole that is not drilled has 0 in both lists.
/// </summary>
/// <param name="Gaps">By hole, the widest gap under the drill.</param>
/// <param name="GapsAtRest">By hole, the widest gap without it.</param>
internal sealed record DrillTable(Tally Tally, double[] Gaps, double[] GapsAtRest)
{
    public double WidestGap => Tally.Totals[Measure.MaxDrillingGap];

    public static DrillTable Of(Workspace workspace, Layout layout, int sample, Criterion criterion)
    {
        Tally tally = workspace.Fasten(layout, Move.None, sample, criterion).WithLoadCase(criterion);
        JointShape shape = workspace.Condition.Shape;
        (double[] gaps, double[] gapsAtRest) = (new double[shape.Holes.Length], new double[shape.Holes.Length]);
        workspace.Drill.StartFrom(workspace.Solver);
        foreach (int hole in DrillSolver.HolesOf(shape, layout, criterion))
        {
            gapsAtRest[hole] = DrillSolver.WidestAt(shape.Holes[hole], workspace.Solver.Gaps);
            gaps[hole] = workspace.Drill.GapAt(hole, criterion);
            tally = tally.WithLoadedGap(gaps[hole], criterion);
        }

        return new DrillTable(tally, gaps, gapsAtRest);
    }

    /// <summary>The table of some holes alone, which are numbered in the order given.</summary>
    public DrillTable Among(int[] holes, Criterion criterion) => new(
        holes.Aggregate(default(Tally), (tally, hole) => tally.WithLoadedGap(Gaps[hole], criterion)),
        Array.ConvertAll(holes, hole => Gaps[hole]),
        Array.ConvertAll(holes, hole => GapsAtRest[hole]));
}
