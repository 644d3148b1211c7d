using System.Numerics;
using System.Runtime.CompilerServices;

namespace FixtureMesh.Domain;

/// <summary>
/// Measures while samples are being added up. A share is held as its count, so that the order of adding changes no
/// bit. Each total only grows, so that of some samples is a lower bound for all.
/// </summary>
public readonly struct Totals
{
    private readonly Measures _sums;

    /// <summary>One sample at rest.</summary>
    public Totals(double maxGap, double defects, double maxContactForce) =>
        _sums = new Measures(maxGap, defects, defects > 0 ? 1 : 0, maxContactForce);

    private Totals(in Measures sums) => _sums = sums;

    /// <summary>
    /// The totals as they are held. A load needs no dividing, so a limit can read it from here. One that nothing has
    /// added to yet is 0.
    /// </summary>
    internal Measures Undivided => _sums.WithTheRestAtZero();

    /// <summary>0 for a measure that nothing has added to.</summary>
    public double this[Measure measure] => _sums.At(measure.Index);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Totals operator +(in Totals left, in Totals right)
    {
        (Measures sums, int counted) = (left._sums, Measure.CountedBits);
        for (int bits = right._sums.Bits; bits != 0; bits &= bits - 1)
        {
            int index = BitOperations.TrailingZeroCount(bits);
            (double one, double other) = (sums.At(index), right._sums.At(index));
            sums.Set(index, (counted & (1 << index)) != 0 ? one + other : Math.Max(one, other));
        }

        return new Totals(sums);
    }

    /// <param name="points">The contact points of the tolerance zone.</param>
    public static Totals OfSample(Measures measures, int points)
    {
        foreach (Measure share in measures.Taken.Where(measure => measure.Quantity == Quantity.ShareOfPairs))
            measures = measures.With(share, Math.Round(measures[share] * points));
        return new Totals(measures);
    }

    /// <summary>Takes a measure within one sample: it becomes at least this figure.</summary>
    public Totals Raised(Measure measure, double figure) => new(_sums.With(measure, Math.Max(this[measure], figure)));

    /// <summary>Keeps only some of the measures that were taken.</summary>
    public Totals Among(IEnumerable<Measure> measures)
    {
        (Measures all, Measures kept) = (_sums, default);
        foreach (Measure measure in measures.Where(all.Has))
            kept.Set(measure.Index, all[measure]);
        return new Totals(kept);
    }

    /// <param name="pairs">The (contact point, sample) pairs of the tolerance zone.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Measures ToMeasures(double pairs, int samples)
    {
        Measures measures = _sums;
        for (int bits = measures.Bits & Measure.CountedBits; bits != 0; bits &= bits - 1)
        {
            int index = BitOperations.TrailingZeroCount(bits);
            double whole = Measure.At(index).Quantity == Quantity.ShareOfPairs ? pairs : samples;
            measures.Set(index, measures.At(index) / whole);
        }

        return measures;
    }
}
