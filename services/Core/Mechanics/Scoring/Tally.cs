using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Mechanics.Contact;
using FixtureMesh.Mechanics.Joints;

namespace FixtureMesh.Mechanics.Scoring;

/// <summary>A layout's totals over the samples solved so far. Each only grows, so a part bounds the whole.</summary>
/// <param name="Smooth">The sum of the objective's smooth terms.</param>
internal readonly record struct Tally(Totals Totals, double Smooth, int Samples)
{
    /// <summary>Keeps high powers of a closed gap clear of the slow subnormal numbers.</summary>
    private const double LeastGap = 1e-12;

    /// <summary>Whether the load case was left unfinished in one of the samples.</summary>
    public bool IsPartial { get; init; }

    [MethodImpl(Simd.Hot)]
    public static Tally operator +(in Tally a, in Tally b) =>
        new(a.Totals + b.Totals, a.Smooth + b.Smooth, a.Samples + b.Samples) { IsPartial = a.IsPartial || b.IsPartial };

    /// <summary>
    /// Measures one solved sample at rest. Each <see cref="Objective"/> says what its smooth term is.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public static Tally Of(
        ContactCondition condition, ReadOnlySpan<double> gaps, double maxContactForce, Criterion criterion)
    {
        Vector512<double> largest = default, defects = default, smooth = default, one = Vector512<double>.One;
        Vector512<double> tolerance = Vector512.Create(criterion.Tolerance), least = Vector512.Create(LeastGap);
        Vector512<double> widestClosed = Vector512.Create(criterion.WidestClosedGap);
        bool countsDefects = criterion.Objective.CountsDefects;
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

        double widest = Math.Min(Simd.Max(largest), condition.Shape.WidestGap);
        var totals = new Totals(widest, Simd.Sum(defects), maxContactForce);
        return new Tally(totals, HasSmoothTermsAtRest(criterion.Objective) ? Simd.Sum(smooth) : 0, 1);
    }

    /// <summary>Begins the measures of the criterion's load case, in the tally of one sample.</summary>
    public Tally WithLoadCase(Criterion criterion) => WithLoaded(0, smooth: 0, criterion);

    /// <summary>Adds one gap of that load case.</summary>
    [MethodImpl(Simd.Hot)]
    public Tally WithLoadedGap(double gap, Criterion criterion)
    {
        double square = Math.Max(gap, LeastGap) * Math.Max(gap, LeastGap), fourth = square * square;
        return WithLoaded(gap, fourth * fourth * (fourth * fourth), criterion);
    }

    /// <summary>The factor on the smooth terms of a layout that exceeds a load limit.</summary>
    [MethodImpl(Simd.Hot)]
    public double Penalty(Criterion criterion) => criterion.Limits.ExcessIn(Totals) is > 0 and double excess
        ? Math.Pow(1 + 10 * excess, criterion.Objective.Steepness)
        : 1;

    /// <summary>The merit of <see cref="ToScore"/> alone, for a bound that is asked within a solve.</summary>
    [MethodImpl(Simd.Hot)]
    public double Merit(JointShape shape, Criterion criterion, int samples) =>
        criterion.Limits.ViolationIn(Totals)?.Merit
        ?? criterion.Objective.ValueOf(Totals, Smooth, shape.PairsIn(samples));

    [MethodImpl(Simd.Hot)]
    public Score ToScore(JointShape shape, Criterion criterion, int samples)
    {
        double pairs = shape.PairsIn(samples);
        double guide = criterion.Objective.GuideOf(Smooth, pairs);

        if (criterion.Limits.ExcessIn(Totals) is > 0 and double excess)
            guide += criterion.Objective.PriceOf(excess, guide);
        return new Score(
            criterion.Limits.ViolationIn(Totals),
            criterion.Objective.ValueOf(Totals, Smooth, pairs),
            guide,
            Totals.ToMeasures(pairs, samples),
            Samples,
            IsPartial || Samples < samples);
    }

    private static bool HasSmoothTermsAtRest(Objective objective) =>
        objective.IsJudgedAtRest && objective != Objective.ShimShare;

    [MethodImpl(Simd.Inline)]
    private Tally WithLoaded(double gap, double smooth, Criterion criterion)
    {
        GapKind kind = criterion.LoadCase.Gap;
        Totals totals = Totals.Raised(kind.Largest, gap);
        if (criterion.ReportsAnotherGap)
            return this with { Totals = totals };
        double failures = criterion.IsOpen(gap) ? 1 : 0;
        return this with { Totals = totals.Raised(kind.FailureRate, failures), Smooth = Smooth + smooth };
    }
}
