using FixtureMesh.Fitting.Gaps;
using FixtureMesh.V1;

namespace FixtureMesh.Fitting.Measuring;

/// <summary>A table of gaps cannot be used.</summary>
internal sealed class MeasurementException(int interfaceIndex, string cause) : Exception(cause)
{
    public int InterfaceIndex => interfaceIndex;
}

/// <summary>Gathers a measurement's record while its points are fitted and judged.</summary>
internal sealed class MeasurementLog(GapTable table, int interfaceIndex) : FitLog
{
    private readonly List<string> _warnings = [.. table.Warnings];
    private readonly List<DroppedPoints> _dropped = [.. table.Dropped];

    public MeasuredPoints Points { get; } = table.Points?.Clone() ?? new();

    public FitReport? Fit { get; set; }

    /// <summary>The index among the joint's samples of each of its aircraft. Null if they are in order.</summary>
    public int[]? SampleOrder { get; set; }

    /// <summary>As in Measurement.</summary>
    public double KnownGap { get; set; }

    public override void Warn(string warning) => _warnings.Add(warning);

    public override void Drop(string reason, int count)
    {
        if (count > 0)
            _dropped.Add(new DroppedPoints { Reason = reason, Count = count });
    }

    public override Exception Error(string cause) => new MeasurementException(interfaceIndex, cause);

    /// <param name="store">Keeps an array, and returns its id.</param>
    public Measurement ToRecord(int firstSample, string gapArrayId, Func<double[], string> store) => new()
    {
        InterfaceIndex = interfaceIndex,
        GapArrayId = gapArrayId,
        Points = Points,
        FirstSample = firstSample,
        KnownGap = KnownGap,
        SampleOrder = { SampleOrder ?? [] },
        Fit = Fit is null ? null : QualityOf(Fit, store),
        Dropped = { _dropped.GroupBy(points => points.Reason, Total) },
        Warnings = { _warnings.Bounded(Limits.MeasurementWarnings) },
    };

    private static DroppedPoints Total(string reason, IEnumerable<DroppedPoints> alike) =>
        new() { Reason = reason, Count = alike.Sum(points => points.Count) };

    private static FitQuality QualityOf(FitReport fit, Func<double[], string> store)
    {
        var quality = new FitQuality
        {
            Residual = fit.Residual,
            FarthestNode = fit.FarthestNode,
            Outliers = fit.Outliers,
        };
        if (fit.LeftOutError is double error)
            quality.LeftOutError = error;
        double[] deviations = [.. fit.Uncertainty?.Deviations.SelectMany(row => row) ?? []];
        if (deviations.Length > 0 && deviations.All(double.IsFinite))
        {
            (quality.ErrorArrayId, quality.WidestError) = (store(deviations), deviations.Max());
            quality.ErrorLength = fit.Uncertainty!.CorrelationLength;
        }

        return quality;
    }
}
