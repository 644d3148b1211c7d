using System.Runtime.CompilerServices;
using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Mechanics.Contact;
using FixtureMesh.Mechanics.Joints;
using FixtureMesh.Mechanics.Patches;
using FixtureMesh.Mechanics.Scoring;

namespace FixtureMesh.Mechanics.Drilling;

/// <summary>
/// Scores a patch's layouts under the drill. It drills only the holes whose forecast is near the widest gap, and counts
/// the others at their forecast.
/// </summary>
internal sealed class DrilledPatchScorer : IPatchScorer
{
    /// <summary>
    /// A hole whose forecast is below this share of the widest gap adds next to nothing to the energy.
    /// </summary>
    private const double WatchedShare = 0.7;

    /// <summary>The samples that are not yet solved are expected to keep this share of their energy.</summary>
    private const double KeptShare = 0.8;

    private readonly Workspace _workspace;
    private readonly Criterion _criterion;

    /// <summary>The sample that sank the last layout goes first.</summary>
    private readonly List<int> _order;
    private Layout _here = Layout.Empty;
    private DrillTable[] _tables;

    /// <param name="tables">By sample, those of the search's base.</param>
    /// <param name="movable">The patch's holes in the whole joint. They are the first of the patch's own.</param>
    public DrilledPatchScorer(SolvedJoint whole, DrillTable[] tables, PatchSearch search, int[] movable)
    {
        JointShape shape = whole.Condition.Shape;
        bool IsBeside(int hole) => movable.Any(other => shape.HoleDistance(hole, other) <= search.Plan.Margin / 2);
        int[] holes = [.. movable.Union(DrillSolver.HolesOf(shape, search.Base, search.Criterion).Where(IsBeside))];
        Patch = PatchModel.Cut(whole.Condition, search.Base, whole.Fields, movable, search.Plan.Margin, drilled: holes);
        (_workspace, _criterion) = (new Workspace(Patch), search.Criterion);
        _tables = Array.ConvertAll(tables, table => table.Among(holes, _criterion));
        _order = [.. Enumerable.Range(0, _tables.Length).OrderByDescending(sample => _tables[sample].Tally.Smooth)];
    }

    public ContactCondition Patch { get; }

    public int Solves { get; private set; }

    public Energy Begin(Layout layout, double floor)
    {
        _here = layout;
        return Score(layout, double.PositiveInfinity, floor);
    }

    public void StandAt(Layout layout, Energy energy) => (_here, _tables) = (layout, ((Drilled)energy).Tables);

    [MethodImpl(Simd.Hot)]
    public Energy Score(Layout layout, double limit, double floor)
    {
        Move move = _here.MoveTo(layout);
        int[] holes = DrillSolver.HolesOf(Patch.Shape, layout, _criterion);
        double watched = WatchedShare * _tables.Max(table => table.WidestGap);
        double expected = floor + KeptShare * _tables.Sum(table => table.Tally.Smooth);
        var tables = new DrillTable[_tables.Length];
        for (int place = 0; place < tables.Length; place++)
        {
            int sample = _order[place];
            expected -= KeptShare * _tables[sample].Tally.Smooth;
            tables[sample] = Tabulate(move, holes, sample, watched, room: limit - expected);
            expected += tables[sample].Tally.Smooth;
            if (!tables[sample].Tally.IsPartial)
                continue;
            _order.RemoveAt(place);
            _order.Insert(0, sample);
            return new Energy(Math.Max(expected, Math.BitIncrement(limit)), null);
        }

        double[] energies = Array.ConvertAll(tables, table => table.Tally.Smooth);
        double penalty = tables.Max(table => table.Tally.Penalty(_criterion));
        double peak = tables.Max(table => table.WidestGap);
        return new Drilled((floor + energies.Sum()) * penalty, energies, peak * penalty, tables);
    }

    /// <param name="room">The energy past which the table is given up.</param>
    [MethodImpl(Simd.Hot)]
    private DrillTable Tabulate(Move move, int[] holes, int sample, double watched, double room)
    {
        Solves++;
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
            gapsAtRest[hole] = DrillSolver.WidestAt(Patch.Shape.Holes[hole], atRest);
            tally = tally.WithLoadedGap(gaps[hole], _criterion);
        }

        return new DrillTable(tally with { IsPartial = tally.Smooth > room }, gaps, gapsAtRest);
    }

    private sealed record Drilled(double Total, double[] BySample, double Peak, DrillTable[] Tables)
        : Energy(Total, BySample, Peak);
}
