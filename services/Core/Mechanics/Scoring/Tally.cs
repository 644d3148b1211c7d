using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Mechanics.Contact;
using FixtureMesh.Mechanics.Joints;

namespace FixtureMesh.Mechanics.Scoring;

/// <summary>A layout's running totals over the samples solved so far. Each only grows, so a part is a lower bound of the whole.</summary>
internal readonly record struct Tally(double MaxGap, double MaxContactForce, double Defects, double Smooth, int Failures, int Samples)
{
    /// <summary>Keeps high powers of a closed gap clear of the slow subnormal numbers.</summary>
    private const double LeastGap = 1e-12;

    /// <summary>The largest contact force before the last step.</summary>
    public double EarlierForce { get; init; }

    public double DrillingGap { get; init; }

    /// <summary>The samples with a drilling gap over the tolerance.</summary>
    public int DrillingFailures { get; init; }

    /// <summary>Whether holes were left undrilled in one of the samples.</summary>
    public bool IsPartial { get; init; }

    private double HardestPress => Math.Max(MaxContactForce, EarlierForce);

    public static Tally operator +(Tally a, Tally b) => new(
        Math.Max(a.MaxGap, b.MaxGap), Math.Max(a.MaxContactForce, b.MaxContactForce),
        a.Defects + b.Defects, a.Smooth + b.Smooth, a.Failures + b.Failures, a.Samples + b.Samples)
    {
        EarlierForce = double.MaxNative(a.EarlierForce, b.EarlierForce),
        DrillingGap = double.MaxNative(a.DrillingGap, b.DrillingGap),
        DrillingFailures = a.DrillingFailures + b.DrillingFailures,
        IsPartial = a.IsPartial || b.IsPartial,
    };

    /// <summary>About the power of the gap with which the sum of the smooth terms grows.</summary>
    public static double Steepness(Criterion criterion) => criterion.MinimizesGap ? 16 : 2;

    /// <summary>The smooth term of one drilling gap.</summary>
    public static double SmoothOf(double gap)
    {
        double square = Math.Max(gap, LeastGap) * Math.Max(gap, LeastGap), fourth = square * square;
        return fourth * fourth * (fourth * fourth);
    }

    /// <summary>
    /// Measures one solved sample. The smooth term of a point is r¹⁶ for the largest gap, and x⁸ / (1 + x⁸) with
    /// x = r / tolerance, a rounded step, for the defect probability.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public static Tally Of(
        ContactCondition condition, ReadOnlySpan<double> gaps, double maxContactForce, Criterion criterion)
    {
        Vector512<double> largest = default, defects = default, smooth = default, one = Vector512<double>.One;
        Vector512<double> tolerance = Vector512.Create(criterion.Tolerance), least = Vector512.Create(LeastGap);
        Vector512<double> widestClosed = Vector512.Create(criterion.WidestClosedGap);
        bool countsDefects = criterion.Objective == Objective.DefectProbability;
        Vector512<double> scale = countsDefects ? one / tolerance : one;
        ReadOnlySpan<double> zone = condition.Zone;
        for (int i = 0; i < zone.Length; i += Simd.Width)
        {
            Vector512<double> gap = Simd.Load(gaps, i) * Simd.Load(zone, i);
            largest = Vector512.MaxNative(largest, gap);
            defects += Vector512.GreaterThan(gap, widestClosed) & one;
            Vector512<double> power = Vector512.MaxNative(gap * scale, least);
            power *= power;
            power *= power;
            power *= power;
            smooth += countsDefects ? power / (one + power) : power * power;
        }

        double count = Simd.Sum(defects);
        double smoothSum = criterion.MinimizesDrillingGap ? 0 : Simd.Sum(smooth);
        return new Tally(Simd.Max(largest), maxContactForce, count, smoothSum, count > 0 ? 1 : 0, 1);
    }

    /// <summary>Adds one hole's drilling gap to the tally of one sample.</summary>
    public Tally WithDrilled(double gap, Criterion criterion) => this with
    {
        DrillingGap = Math.Max(DrillingGap, gap),
        DrillingFailures = criterion.IsOpen(gap) ? 1 : DrillingFailures,
        Smooth = criterion.MinimizesDrillingGap ? Smooth + SmoothOf(gap) : Smooth,
    };

    /// <summary>Between layouts with equally many defects the smooth count decides; it never amounts to one whole defect.</summary>
    [MethodImpl(Simd.Inline)]
    public double Value(JointShape shape, Criterion criterion, int samples) =>
        criterion.Objective switch
        {
            _ when criterion.IsTooHard(HardestPress) => criterion.PenaltyFor(HardestPress),
            Objective.MaxGap => MaxGap,
            Objective.DrillingGap => DrillingGap,
            _ => (Defects + 0.5 * Smooth / (1 + Defects + Smooth)) / ((double)shape.ZonePoints.Length * samples),
        };

    [MethodImpl(Simd.Hot)]
    public Score ToScore(JointShape shape, Criterion criterion, int samples)
    {
        // Square roots are rounded alike on every platform, which Math.Pow is not.
        double pairs = (double)shape.ZonePoints.Length * samples;
        double guide = criterion.MinimizesGap ? Math.Sqrt(Math.Sqrt(Math.Sqrt(Math.Sqrt(Smooth)))) : Smooth / pairs;

        // The guide rises steadily past the limit on contact force, so that a search can cross such layouts.
        guide += (guide + 0.01) * 10 * Math.Max(0, HardestPress / criterion.MaxContactForce - 1);
        var measures = new Measures(MaxGap, Defects / pairs, (double)Failures / samples, MaxContactForce)
        {
            MaxDrillingGap = criterion.DrillThrust is null ? null : DrillingGap,
            DrillingFailureRate = criterion.MinimizesDrillingGap ? (double)DrillingFailures / samples : null,
            PeakContactForce = shape.IsElastic ? HardestPress : null,
        };
        return new Score(Value(shape, criterion, samples), guide, measures, Samples, IsPartial || Samples < samples);
    }
}
