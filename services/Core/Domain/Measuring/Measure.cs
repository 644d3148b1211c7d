namespace FixtureMesh.Domain;

/// <summary>What a measure is of. That decides how it adds up over gap samples, and how closely it repeats.</summary>
public enum Quantity
{
    /// <summary>The largest of some gaps, in mm.</summary>
    Gap,

    /// <summary>The largest of some forces, in N.</summary>
    Force,

    /// <summary>The largest of some strains, in microstrain.</summary>
    Strain,

    /// <summary>The largest of some pressures, in MPa.</summary>
    Pressure,

    /// <summary>The largest of some forces per length of the joint, in N/mm.</summary>
    LineLoad,

    /// <summary>The largest of some loads, each as a multiple of its limit.</summary>
    Use,

    /// <summary>A share of the (contact point, sample) pairs.</summary>
    ShareOfPairs,

    /// <summary>A share of the samples.</summary>
    ShareOfSamples,
}

/// <summary>
/// The name of one figure of a layout. A measure that is listed here is added up, verified and written as JSON by code
/// that does not know which one it has.
/// </summary>
public sealed class Measure
{
    internal const int Capacity = 16;

    private static readonly List<Measure> Listed = [];

    private Measure(string name, Quantity quantity)
    {
        (Name, Quantity, Index) = (name, quantity, Listed.Count);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(Index, Capacity);
        Listed.Add(this);
        CountedBits |= quantity is Quantity.ShareOfPairs or Quantity.ShareOfSamples ? 1 << Index : 0;
    }

    public static Measure MaxGap { get; } = new("maxGap", Quantity.Gap);

    public static Measure DefectProbability { get; } = new("defectProbability", Quantity.ShareOfPairs);

    public static Measure AssemblyFailureRate { get; } = new("assemblyFailureRate", Quantity.ShareOfSamples);

    public static Measure MaxContactForce { get; } = new("maxContactForce", Quantity.Force);

    public static Measure MaxDrillingGap { get; } = new("maxDrillingGap", Quantity.Gap);

    public static Measure DrillingFailureRate { get; } = new("drillingFailureRate", Quantity.ShareOfSamples);

    /// <summary>The largest contact force after any step of a sequence.</summary>
    public static Measure PeakContactForce { get; } = new("peakContactForce", Quantity.Force);

    public static Measure MaxStrain { get; } = new("maxStrain", Quantity.Strain);

    /// <summary>The largest strain as a multiple of its part's limit.</summary>
    public static Measure StrainUse { get; } = new("strainUse", Quantity.Use);

    public static Measure MaxPressure { get; } = new("maxPressure", Quantity.Pressure);

    public static Measure CheckForce { get; } = new("checkForce", Quantity.Force);

    public static Measure ShimShare { get; } = new("shimShare", Quantity.ShareOfPairs);

    public static Measure MaxShim { get; } = new("maxShim", Quantity.Gap);

    /// <summary>The share of the samples that need a shim.</summary>
    public static Measure ShimRate { get; } = new("shimRate", Quantity.ShareOfSamples);

    public static Measure PullUp { get; } = new("pullUp", Quantity.LineLoad);

    /// <summary>It is never taken, and only names the load of a <see cref="WorstOfLimits"/>.</summary>
    public static Measure LimitUse { get; } = new("limitUse", Quantity.Use);

    public static IReadOnlyList<Measure> All => Listed;

    /// <summary>Those that every layout has. They are at rest, after the last step.</summary>
    public static IReadOnlyList<Measure> Basic { get; } =
        [MaxGap, DefectProbability, AssemblyFailureRate, MaxContactForce];

    /// <summary>Those that are the largest after any step, and not only after the last.</summary>
    public static IReadOnlyList<Measure> OfEveryStep { get; } = [MaxStrain, StrainUse, MaxPressure];

    /// <summary>Its name in the API and in JSON.</summary>
    public string Name { get; }

    public Quantity Quantity { get; }

    /// <summary>Its place in <see cref="All"/>.</summary>
    public int Index { get; }

    /// <summary>By index, a bit for each measure that is a share.</summary>
    internal static int CountedBits { get; private set; }

    public override string ToString() => Name;

    internal static Measure At(int index) => Listed[index];
}
