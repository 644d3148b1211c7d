using System.Runtime.CompilerServices;
using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Mechanics.Contact;
using FixtureMesh.Mechanics.Scoring;

namespace FixtureMesh.Mechanics.LocalMoves;

/// <summary>
/// Solves a move on a long joint within a <see cref="MoveWindow"/> around each of its fasteners. The touching points
/// take up a change within a few metres, so that is nearly exact. A result counts only if it meets the contact
/// conditions on the whole joint to within <see cref="MostMisfit"/>.
/// </summary>
public sealed class LocalSolver(ContactStructure structure)
{
    public const int LeastPoints = 3 * MoveWindow.Points;

    /// <summary>Its windows, each with a coarse copy.</summary>
    public const long Bytes = KeptWindows * 12L * MoveWindow.Points * MoveWindow.Points;

    /// <summary>In mm.</summary>
    private const double MostMisfit = 1e-6;

    /// <summary>Windows begin at multiples of this, so that neighbouring fasteners share one.</summary>
    private const int Stride = 256;

    /// <summary>
    /// A shift takes up to two windows. Those of the next shifts, on either side of a stride, are kept too.
    /// </summary>
    private const int MostGroups = 2, KeptWindows = 4;

    /// <summary>Each window holds a start for every sample.</summary>
    private const int MostSamples = 100;

    /// <summary>The one that was used last comes last.</summary>
    private readonly List<MoveWindow> _windows = [];

    private readonly AlignedBuffer _gaps = new(structure.Length);
    private readonly double[] _forces = new double[structure.Length];

    internal ReadOnlySpan<double> Gaps => _gaps.Span;

    /// <summary>A loose part's balance, and the loads on the parts, belong to the whole joint.</summary>
    internal static bool Suits(ContactCondition condition, Criterion criterion) =>
        condition.Structure.Points >= LeastPoints && condition.Structure.Motions == 0
        && condition.Shape.Samples <= MostSamples && condition.WithExtremes is null
        && criterion is { ReadsStrain: false, ReadsPressure: false, Shimming: null }
        && criterion.LoadCase == LoadCase.AtRest;

    /// <summary>Null if the whole joint has to be solved.</summary>
    [MethodImpl(Simd.Hot)]
    internal Tally? TrySolve(ContactState anchor, PointLoads change, Criterion criterion)
    {
        Simd.Copy(_gaps.Span, anchor.Gaps, structure.Length);
        Array.Clear(_forces);
        for (int slot = 0; slot < anchor.Count; slot++)
            _forces[anchor.Touching[slot]] = anchor.Forces[slot];

        (int Point, double Force)[] loads = [.. change.Points.ToArray().Zip(change.Forces.ToArray()).Order()];
        List<(int Point, double Force)[]> groups = [.. GroupsOf(loads)];
        bool TryAdd((int Point, double Force)[] group) =>
            WindowAround(group[0].Point).TryAdd(anchor, group, _gaps.Span, _forces);
        if (groups.Count > MostGroups || !groups.TrueForAll(TryAdd) || LargestForceIfSolved() is not double force)
            return null;

        ContactCondition condition = anchor.Condition;
        force = condition.HasTrueForcesIn(anchor.Sample) ? force / condition.SoftnessOf(anchor.Sample) : 0;
        Tally tally = Tally.Of(condition, Gaps, force, criterion);
        return Math.Abs(tally.Totals[Measure.MaxGap] - criterion.Tolerance) > 100 * MostMisfit ? tally : null;
    }

    private static IEnumerable<(int Point, double Force)[]> GroupsOf((int Point, double Force)[] ascending)
    {
        for (int first = 0, count; first < ascending.Length; first += count)
        {
            int end = ascending[first].Point + Stride;
            count = ascending.Skip(first).Count(load => load.Point < end);
            yield return ascending[first..(first + count)];
        }
    }

    private MoveWindow WindowAround(int point)
    {
        int centred = (point - (MoveWindow.Points - Stride) / 2) / Stride * Stride;
        int from = Math.Clamp(centred, 0, (structure.Points - MoveWindow.Points) / Simd.Width * Simd.Width);
        MoveWindow window = _windows.Find(kept => kept.From == from)
            ?? (_windows.Count < KeptWindows ? new MoveWindow(structure) : _windows[0]);
        _windows.Remove(window);
        _windows.Add(window);
        if (window.From != from)
            window.MoveTo(from);
        return window;
    }

    /// <summary>Null unless every point is either open with no force, or closed with one that presses.</summary>
    [MethodImpl(Simd.Hot)]
    private double? LargestForceIfSolved()
    {
        ReadOnlySpan<double> gaps = Gaps, diagonal = structure.Diagonal;
        double largest = 0;
        for (int point = 0; point < structure.Points; point++)
        {
            if (!(Math.Abs(double.MinNative(gaps[point], _forces[point] * diagonal[point])) <= MostMisfit))
                return null;
            largest = double.MaxNative(largest, _forces[point]);
        }

        return largest;
    }
}
