using FixtureMesh.Fitting.Gaps;
using FixtureMesh.V1;

namespace FixtureMesh.Fitting.Measuring;

/// <summary>Lays a table's points on the joint, and sorts them by aircraft.</summary>
internal sealed class SurveyMaker(PointTable table, GapTarget target, MeasurementLog log)
{
    public Survey[] Make()
    {
        table.RequireWellFormed(target.Joint.Nodes.Count, log);
        (int[] rows, Survey all) = table.Points.Placing == Placing.Coordinates ? AtPlaces() : AtNodes();
        if (table.Points.Cap > 0)
            CappedGaps.Settle(all, table.Points.Cap, target, log);

        var repeats = new Repeats(log);
        ILookup<int, int> groups = Enumerable.Range(0, rows.Length).ToLookup(point => table.GroupOf(rows[point]));
        Survey OfGroup(string[] names, int group)
        {
            int[] points = [.. groups[group]];
            if (points.Length == 0)
                throw log.Error($"no point of {names[0]} lies where {target.Pair} touch");
            Survey own = points.Length == rows.Length ? all : all.Among(points);
            return repeats.Merge(own with { Names = names });
        }

        Survey[] surveys = [.. table.Given.Aircraft.Chunk(table.Points.GapColumns).Select(OfGroup)];
        repeats.Report();
        return surveys;
    }

    private (int[] Rows, Survey All) AtNodes()
    {
        int[] rows = [.. table.Rows.Where(row => target.IndexOf(table.NodeOf(row)) >= 0)];
        int strays = table.Points.Count - rows.Length;
        log.Drop("nodes where the pair does not touch", strays);
        if (strays > 0)
            log.Warn($"{strays:N0} of its rows are left out, as {target.Pair} do not touch there");

        Node[] nodes = Array.ConvertAll(rows, row => target.Joint.Nodes[table.NodeOf(row)]);
        int[] indexes = Array.ConvertAll(rows, row => target.IndexOf(table.NodeOf(row)));
        return (rows, new Survey([], Array.ConvertAll(nodes, node => (node.X, node.Y)), indexes, GapsOf(rows)));
    }

    private (int[] Rows, Survey All) AtPlaces()
    {
        int[] rows = FalseZeros.RowsWithAPlace(table, log);
        PlacedPoints placed = new PointPlacer(target.Zone, table, log).Place([.. rows.Select(table.PlaceOf)]);
        var all = new Survey([], placed.Places, null, GapsOf(rows)) { Feet = placed.Feet };
        if (placed.Strays.Length == 0)
            return (rows, all);
        int[] kept = [.. Enumerable.Range(0, rows.Length).Except(placed.Strays)];
        return (Array.ConvertAll(kept, point => rows[point]), all.Among(kept));
    }

    private double[][] GapsOf(int[] rows) =>
    [
        .. Enumerable.Range(0, table.Points.GapColumns)
            .Select(column => Array.ConvertAll(rows, row => table.GapOf(row, column))),
    ];
}
