using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using FixtureMesh.Mechanics.Algebra;

namespace FixtureMesh.Mechanics.Contact;

/// <summary>
/// A proved lower bound on the true gap r*, from an unfinished solve with forces λ ≥ 0 and gap r = r⁺ − v.
/// With Δ = λ − λ* and K = M⁻¹, the duality gap gives
/// <code>
///   ‖Δ‖²_M = Δᵀ(r − r*) ≤ λᵀr + λ*ᵀv = λᵀr⁺ − Δᵀv ≤ λᵀr⁺ + ‖Δ‖_M ‖v‖_K
/// </code>
/// so ‖Δ‖_M ≤ ‖v‖_K + √(λᵀr⁺), and by Cauchy–Schwarz r*ᵢ ≥ rᵢ − √Mᵢᵢ ‖Δ‖_M. It assumes nothing about more fasteners
/// closing more gap, which is false where parts lever each other.
/// </summary>
internal abstract class GapBound
{
    /// <summary>With more penetrating points than this, the bound would cost more than it could save.</summary>
    private const int MostPenetrations = 48;

    /// <summary>Covers the rounding in K, whose pivots are above 1e-9 of their diagonal.</summary>
    private const double Safety = 1.001;

    /// <summary>Touching points sit at zero only up to rounding. Penetrations this small, in mm, are bounded all at once.</summary>
    private const double Rounding = 1e-10;

    private readonly int[] _penetrating = new int[MostPenetrations + Simd.Width];
    private readonly double _roundingNorm;
    private readonly SquareMatrix _stiffness;
    private readonly AlignedBuffer _roots, _lowered;

    protected GapBound(ContactStructure structure, SquareMatrix stiffness)
    {
        (_stiffness, _roots, _lowered) = (stiffness, new(structure.Length), new(structure.Length));
        for (int point = 0; point < structure.Points; point++)
        {
            _roots.Span[point] = Math.Sqrt(structure.Diagonal[point]);
            _roundingNorm += Rounding * Math.Sqrt(stiffness[point, point]);
        }
    }

    /// <param name="openContactWork">λᵀr⁺.</param>
    [MethodImpl(Simd.Hot)]
    public bool Excludes(ReadOnlySpan<double> gaps, double openContactWork)
    {
        int[] points = _penetrating;
        int count = 0, length = gaps.Length;
        var level = Vector512.Create(-Rounding);
        for (int i = 0; i < length; i += Simd.Width)
        {
            ulong lanes = Vector512.LessThan(Simd.Load(gaps, i), level).ExtractMostSignificantBits();
            for (; lanes != 0; lanes &= lanes - 1)
                points[count++] = i + (int)ulong.TrailingZeroCount(lanes);
            if (count > MostPenetrations)
                return false;
        }

        double energy = 0;
        for (int a = 0; a < count; a++)
        {
            ReadOnlySpan<double> row = _stiffness.Values[points[a]];
            double force = 0.5 * row[points[a]] * gaps[points[a]];
            for (int b = 0; b < a; b++)
                force += row[points[b]] * gaps[points[b]];
            energy += 2 * force * gaps[points[a]];
        }

        var error = Vector512.Create(-Safety * (Math.Sqrt(energy) + Math.Sqrt(openContactWork)) - _roundingNorm);
        Span<double> lowered = _lowered.Span, roots = _roots.Span;
        for (int i = 0; i < length; i += Simd.Width)
            Simd.Store(lowered, i, Simd.AddProduct(Simd.Load(gaps, i), error, Simd.Load(roots, i)));
        return energy >= 0 && IsHopeless(lowered);
    }

    /// <summary>Whether a layout whose gaps are at least these can be passed over.</summary>
    protected abstract bool IsHopeless(ReadOnlySpan<double> leastGaps);
}
