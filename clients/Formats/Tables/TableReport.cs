namespace FixtureMesh.Formats.Tables;

/// <param name="Use">What it was read as, or null if it was ignored.</param>
/// <param name="UnitSource">Where its unit came from. Null if it has none.</param>
public sealed record ColumnReport(string Heading, string? Use, string? Unit = null, string? UnitSource = null);

/// <summary>How scattered gaps were brought to the nodes. Lengths are in mm.</summary>
/// <param name="Residual">The root mean square of the measured gaps less the fit. 0 if it passes through them.</param>
/// <param name="LeftOutError">By how much the fit typically misses a point that it is not given.</param>
/// <param name="FarthestNode">The largest distance from a node to its nearest measurement.</param>
public sealed record FitReport(double Residual, double? LeftOutError, double FarthestNode, int Outliers);

/// <summary>What was understood of one table.</summary>
public sealed class TableReport(string file, ColumnReport[] columns)
{
    public string File => file;

    public IList<ColumnReport> Columns => columns;

    public int Rows { get; internal set; }

    /// <summary>The numbers of rows or values that were dropped or merged, by the reason.</summary>
    public OrderedDictionary<string, int> Dropped { get; } = [];

    public FitReport? Fit { get; internal set; }

    internal void Drop(string reason, int count)
    {
        if (count > 0)
            Dropped[reason] = count;
    }
}
