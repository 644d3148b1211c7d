using FixtureMesh.Formats.Tables;
using FixtureMesh.V1;
using FixtureMesh.Wording;

namespace FixtureMesh.Checking;

/// <summary>What was understood of a table, for people.</summary>
internal static class TableReports
{
    private const int MostNames = 8;

    public static IEnumerable<(string, string)> Facts(TableReport table)
    {
        yield return ("Table", $"{Path.GetFileName(table.File)}, {Words.Count(table.Rows, "row")}");
        var groups = table.Columns.GroupBy(column => (column.Use, column.Unit, column.UnitSource));
        foreach (var alike in groups.OrderBy(group => group.Key.Use is null))
        {
            string names = string.Join(", ", alike.Take(MostNames).Select(column => $"'{column.Heading}'"));
            string more = alike.Count() > MostNames ? $" and {alike.Count() - MostNames:N0} more" : "";
            string unit = alike.Key.Unit is null ? "" : $", in {alike.Key.Unit} by {alike.Key.UnitSource}";
            yield return ("", $"  {alike.Key.Use ?? "ignored"}: {names}{more}{unit}");
        }

        string dropped = string.Join(", ", table.Dropped.Select(rows => $"{rows.Key} {rows.Value:N0}"));
        if (dropped.Length > 0)
            yield return ("", $"  dropped: {dropped}");
        if (table.Fit is not FitQuality fit)
            yield break;
        string leftOut = fit.HasLeftOutError ? $"; a point left out is missed by {fit.LeftOutError:F4} mm" : "";
        string farthest = $"nodes are up to {fit.FarthestNode:G3} mm from a point";
        yield return ("", $"  fit: residual {fit.Residual:F4} mm{leftOut}; {farthest}");
    }
}
