namespace FixtureMesh.Fitting.Gaps;

/// <summary>How scattered gaps were brought to the nodes. Lengths are in mm.</summary>
/// <param name="Residual">The root mean square of the measured gaps less the fit. 0 if it passes through them.</param>
/// <param name="LeftOutError">By how much the fit typically misses a point that it is not given.</param>
/// <param name="FarthestNode">The largest distance from a node to its nearest measurement.</param>
internal sealed record FitReport(double Residual, double? LeftOutError, double FarthestNode, int Outliers)
{
    /// <summary>Null if the points are too few to show it.</summary>
    public FitUncertainty? Uncertainty { get; init; }
}

/// <summary>Takes what there is to say of one set of points.</summary>
internal abstract class FitLog
{
    public abstract void Warn(string warning);

    /// <summary>Counts points or values that were left out or merged.</summary>
    public abstract void Drop(string reason, int count);

    /// <summary>The exception with which the points are refused.</summary>
    public abstract Exception Error(string cause);
}
