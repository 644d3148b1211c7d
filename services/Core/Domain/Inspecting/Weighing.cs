namespace FixtureMesh.Domain;

/// <summary>Each has the same number in the API.</summary>
public enum FaultKind
{
    MissingFastener = 1,
    LooseFastener,
    WeakFasteners,
    WrongReading,
}

/// <summary>Something that may have gone wrong in the shop.</summary>
/// <param name="Index">The hole, or the reading among those of the last observation.</param>
/// <param name="ForceShare">What a loose or weak fastener has of its force.</param>
public sealed record Fault(FaultKind Kind, int Index = 0, double ForceShare = 0);

/// <summary>How well the model explains readings.</summary>
/// <param name="Plausibility">The probability of readings so far off, if the model and its errors are right.</param>
/// <param name="Faults">Those that fit the readings better than the plan does.</param>
public sealed record Weighing(double Plausibility, (Fault Fault, double Plausibility)[] Faults)
{
    /// <summary>A right model is doubted in about one inspection of a thousand.</summary>
    public const double LeastPlausibility = 0.001;

    /// <summary>A fault of the fasteners makes the readings far more probable.</summary>
    public bool IsSuspect { get; init; }

    /// <summary>The holes whose fastener could be missing, for all that the readings show.</summary>
    public int[] Unseen { get; init; } = [];

    public bool IsExplained => Plausibility >= LeastPlausibility;
}

/// <summary>The covariance of some readings under a unit of each source of error, as packed lower triangles.</summary>
/// <param name="Fit">That under the error of a scan's fit, which has no unit to choose.</param>
public sealed record ReadingCovariance(
    int[] Readings, double[] Gaps, double[] Forces, double[] Stiffness, double[] Fit);
