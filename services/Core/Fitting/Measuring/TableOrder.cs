using FixtureMesh.Fitting.Gaps;

namespace FixtureMesh.Fitting.Measuring;

/// <summary>One pair's table, laid on the joint.</summary>
internal sealed record LaidTable(PointTable Table, GapTarget Target, MeasurementLog Log, Survey[] Surveys)
{
    public bool Covers(GapTarget pair) => Surveys.All(survey => survey.Nodes is null && pair.IsCoveredBy(survey, Log));

    /// <summary>Whether another pair was given the same gaps at the same points.</summary>
    public bool IsTwinOf(LaidTable other) => other != this && other.Table.Points.ArrayId == Table.Points.ArrayId;
}

/// <summary>Finds tables that were given for the wrong pairs.</summary>
internal static class TableOrder
{
    public static void Check(LaidTable[] tables, GapTarget[] pairs)
    {
        foreach (LaidTable table in tables.Where(table => tables.Length > 1 && table.Surveys[0].Nodes is null))
        {
            RequireOwnPair(table, tables, pairs);
            WarnOfTwin(table, tables);
        }
    }

    /// <summary>A table that fits another pair, while another table fits its own, was mixed up with that.</summary>
    private static void RequireOwnPair(LaidTable table, LaidTable[] tables, GapTarget[] pairs)
    {
        if (table.Table.Points.Source.Length == 0 || table.Covers(table.Target))
            return;
        GapTarget? fitting = pairs.FirstOrDefault(table.Covers);
        LaidTable? better = tables.FirstOrDefault(other => other.Covers(table.Target));
        if (fitting is null || better is null)
            return;
        throw table.Log.Error($"it is given for {table.Target.Pair}, but its points cover {fitting.Pair} instead, and "
            + $"those of {better.Table.Points.Source} cover {table.Target.Pair}; give the tables in this order: "
            + string.Join("; ", pairs.Select(pair => pair.Pair)));
    }

    /// <summary>Pairs that lie side by side can share a scan. Those that lie on top of each other cannot.</summary>
    private static void WarnOfTwin(LaidTable table, LaidTable[] tables)
    {
        IEnumerable<LaidTable> earlier = tables.TakeWhile(other => other != table);
        LaidTable? above = earlier.FirstOrDefault(other =>
            other.IsTwinOf(table) && other.Target.Nodes.Intersect(table.Target.Nodes).Any());
        if (above is not null)
            table.Log.Warn($"the same gaps are given for {above.Target.Pair} and, under them, for {table.Target.Pair}");
    }
}
