using System.Runtime.CompilerServices;
using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Mechanics.Contact;
using FixtureMesh.Mechanics.Drilling;
using FixtureMesh.Mechanics.Joints;
using FixtureMesh.Mechanics.Scoring;

namespace FixtureMesh.Mechanics.Patches;

/// <summary>
/// Scores a patch's layouts under the drill. It watches only the samples that are worst on the patch, and drills only
/// the holes whose forecast is near the widest gap. The others count at their forecast.
/// </summary>
internal sealed class DrilledPatchScorer : IPatchScorer
{
    private const int MostSamples = 4;

    /// <summary>A hole whose forecast is below this share of the widest gap adds next to nothing to the energy.</summary>
    private const double WatchedShare = 0.7;

    private readonly Workspace _workspace;
    private readonly Criterion _criterion;
    private Layout _here = Layout.Empty;
    private DrillTable[] _tables;

    /// <param name="movable">The patch's holes in the whole joint. They are the first of the patch's own.</param>
    public DrilledPatchScorer(SolvedJoint whole, PatchSearch search, int[] movable)
    {
        JointShape shape = whole.Condition.Shape;
        bool IsBeside(int hole) => movable.Any(other => shape.HoleDistance(hole, other) <= search.Plan.Margin / 2);
        int[] holes = [.. movable.Union(Drill.HolesOf(shape, search.Base, search.Criterion).Where(IsBeside))];
        double EnergyOf(int sample) => holes.Sum(hole => Tally.SmoothOf(whole.Tables[sample].Gaps[hole]));
        int[] samples = [.. Enumerable.Range(0, whole.Tables.Length).OrderByDescending(EnergyOf).Take(MostSamples)];
        ContactField[] fields = Array.ConvertAll(samples, sample => whole.Fields[sample]);
        Patch = PatchModel.Cut(whole.Condition, search.Base, fields, movable, search.Plan.Margin, drilled: holes);
        (_workspace, _criterion, _tables) = (new Workspace(Patch), search.Criterion, []);
    }

    public ContactCondition Patch { get; }

    public int Solves { get; private set; }

    public Energy Begin(Layout layout, double floor)
    {
        DrillTable Tabulate(int sample) =>
            DrillTable.Of(_workspace, layout, _workspace.Fasten(layout, Move.None, sample, _criterion), _criterion);
        Solves += Patch.Shape.Samples;
        return EnergyOf([.. Enumerable.Range(0, Patch.Shape.Samples).Select(Tabulate)], floor);
    }

    public void StandAt(Layout layout, Energy energy) => (_here, _tables) = (layout, ((Drilled)energy).Tables);

    [MethodImpl(Simd.Hot)]
    public Energy Score(Layout layout, double limit, double floor)
    {
        (Move move, int[] holes) = (_here.MoveTo(layout), Drill.HolesOf(Patch.Shape, layout, _criterion));
        double widest = _tables.Max(table => table.Tally.DrillingGap), room = limit - floor;
        var tables = new DrillTable[_tables.Length];
        for (int sample = 0; sample < tables.Length; sample++)
        {
            Solves++;
            tables[sample] = Tabulate(move, holes, sample, WatchedShare * widest, room);
            room -= tables[sample].Tally.Smooth;
            if (tables[sample].Tally.IsPartial)
                return new Energy(Math.Max(limit - room, Math.BitIncrement(limit)), null);
        }

        return EnergyOf(tables, floor);
    }

    /// <param name="room">The energy past which the table is given up.</param>
    [MethodImpl(Simd.Hot)]
    private DrillTable Tabulate(Move move, int[] holes, int sample, double watched, double room)
    {
        Tally tally = _workspace.Fasten(_here, move, sample, _criterion);
        ReadOnlySpan<double> atRest = _workspace.Solver.Gaps;
        double[] forecasts = DrillForecast.SortWorstFirst(holes, Patch, _tables[sample], move, atRest);
        double[] gaps = new double[Patch.Shape.Holes.Length], gapsAtRest = new double[gaps.Length];
        _workspace.Drill.StartFrom(_workspace.Solver);
        for (int i = 0; i < holes.Length && tally.Smooth <= room; i++)
        {
            int hole = holes[i];
            bool isWatched = Math.Max(forecasts[i], _tables[sample].Gaps[hole]) >= watched;
            gaps[hole] = isWatched ? _workspace.Drill.GapAt(hole, _criterion) : Math.Max(forecasts[i], 0);
            gapsAtRest[hole] = Drill.WidestAt(Patch.Shape.Holes[hole], atRest);
            tally = tally.WithDrilled(gaps[hole], _criterion);
        }

        return new DrillTable(tally with { IsPartial = tally.Smooth > room }, gaps, gapsAtRest);
    }

    private Drilled EnergyOf(DrillTable[] tables, double floor)
    {
        double[] energies = Array.ConvertAll(tables, table => table.Tally.Smooth);
        double penalty = PatchScorer.Penalty(tables.Max(table => table.Tally.MaxContactForce), _criterion);
        return new Drilled((floor + energies.Sum()) * penalty, energies, tables);
    }

    private sealed record Drilled(double Total, double[] BySample, DrillTable[] Tables) : Energy(Total, BySample);
}
