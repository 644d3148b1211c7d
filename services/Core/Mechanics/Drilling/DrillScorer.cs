using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Enumeration;
using FixtureMesh.Mechanics.Joints;
using FixtureMesh.Mechanics.Patches;
using FixtureMesh.Mechanics.Scoring;

namespace FixtureMesh.Mechanics.Drilling;

/// <summary>Scores layouts under the drill.</summary>
internal sealed class DrillScorer(SampleSolver solver) : ILoadCaseScorer
{
    private readonly JointShape _shape = solver.Condition.Shape;
    private readonly RecentTables _tables = new();

    public async Task<Score[]> ScoreAsync(Batch batch, CancellationToken cancellation)
    {
        DrillTable[] ofBase = await TablesAsync(batch.Base, batch.Samples, batch.Criterion, cancellation);
        return await solver.EachPieceAsync(
            Piece.OfCostlyMoves(batch, solver.Threads.Idle),
            (workspace, piece) => new DrilledPiece(workspace, batch, ofBase).Score(piece.Moves),
            cancellation);
    }

    public async Task<DrilledHole[]> EachHoleAsync(
        Layout layout, IReadOnlyList<int> samples, Criterion criterion, CancellationToken cancellation)
    {
        DrillTable[] tables = await TablesAsync(layout, samples, criterion, cancellation);
        DrilledHole Over(int hole)
        {
            int worst = Enumerable.Range(0, tables.Length).MaxBy(at => tables[at].Gaps[hole]);
            double share = tables.Count(table => criterion.IsOpen(table.Gaps[hole])) / (double)tables.Length;
            double thrust = DrillSolver.ThrustAt(_shape.Holes[hole], criterion);
            return new DrilledHole(hole, thrust, tables[worst].Gaps[hole], samples[worst], share);
        }

        return Array.ConvertAll(DrillSolver.HolesOf(_shape, layout, criterion), Over);
    }

    public SampleMeasures Measure(Workspace workspace, Layout layout, Move move, int sample, Criterion criterion)
    {
        layout = layout.After(move);
        ContactPoint atRest = RestScorer.WidestPoint(workspace, layout, sample);
        DrillTable table = DrillTable.Of(workspace, layout, sample, criterion);
        Measures measures = table.Tally.ToScore(_shape, criterion, 1).Measures;
        if (criterion.ReportsAnotherGap)
            return new SampleMeasures(measures, new WidestGap(measures.MaxGap, atRest.Node, atRest));

        int[] drilled = DrillSolver.HolesOf(_shape, layout, criterion);
        if (drilled.Length == 0)
            return new SampleMeasures(measures, null);
        Hole widest = _shape.Holes[drilled.MaxBy(hole => table.Gaps[hole])];
        return new SampleMeasures(measures, new WidestGap(table.WidestGap, widest.Node, null));
    }

    public Tally Load(Workspace workspace, Layout layout, Tally atRest, Criterion criterion, Action<int> onOpen)
    {
        Tally tally = atRest.WithLoadCase(criterion);
        workspace.Drill.StartFrom(workspace.Solver);
        foreach (int hole in DrillSolver.HolesOf(_shape, layout, criterion))
        {
            double gap = workspace.Drill.GapAt(hole, criterion);
            tally = tally.WithLoadedGap(gap, criterion);
            if (criterion.IsOpen(gap))
                Array.ForEach(_shape.Holes[hole].Points, onOpen);
        }

        return tally;
    }

    /// <summary>
    /// No bound on the gap at rest bounds a drilling gap: a push on one part can lever a gap shut. So every layout is
    /// solved, and drilled until a hole is over the cutoff. That hole then goes first, as it may well be so again.
    /// </summary>
    public RangeLoad LoadOf(RangeScan scan, Workspace workspace)
    {
        List<int> suspects = [.. DrillSolver.HolesOf(_shape, scan.Base, scan.Criterion)];
        return (atRest, chosen, isHopeless) =>
        {
            List<int> free = suspects.FindAll(hole => !chosen.AsSpan().Contains(hole));
            workspace.Drill.StartFrom(workspace.Solver);
            Tally drilled = workspace.Drill.Through([.. free], atRest, scan.Criterion, isHopeless, out int count);
            if (drilled.IsPartial && count > 1)
            {
                suspects.Remove(free[count - 1]);
                suspects.Insert(0, free[count - 1]);
            }

            return drilled;
        };
    }

    public async Task<PatchSource> PatchesOfAsync(
        PatchSearch search, SolvedJoint atRest, CancellationToken cancellation)
    {
        DrillTable[] tables = await TablesAsync(search.Base, search.Samples, search.Criterion, cancellation);
        double energy = tables.Sum(table => table.Tally.Smooth);
        return new PatchSource(_shape, energy, holes => new DrilledPatchScorer(atRest, tables, search, holes));
    }

    private async Task<DrillTable[]> TablesAsync(
        Layout layout, IReadOnlyList<int> samples, Criterion criterion, CancellationToken cancellation)
    {
        if (_tables.Find(layout, samples, criterion) is { } known)
            return known;
        DrillTable Tabulate(Workspace workspace, int sample) => DrillTable.Of(workspace, layout, sample, criterion);
        DrillTable[] tables = await solver.EachSampleAsync(layout, samples, Tabulate, cancellation);
        return _tables.Keep(layout, samples, criterion, tables);
    }
}
