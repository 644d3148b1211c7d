using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using FixtureMesh.Mechanics.Algebra;

namespace FixtureMesh.Mechanics.Contact;

/// <summary>The deepest penetration of each short stretch of the joint, deepest first.</summary>
internal sealed unsafe class Penetrations(ContactModel model)
{
    private const int Stretch = 2 * Simd.Width;

    /// <summary>Of two penetrations fewer points apart than this, the deeper one will most often lift the other.</summary>
    private const int LeastSeparation = 24;

    private readonly int[] _points = new int[model.Length / Stretch];
    private readonly double[] _depths = new double[model.Length / Stretch];

    /// <summary>Returns the points between <paramref name="from"/> and <paramref name="to"/> that penetrate beyond their tolerance.</summary>
    [MethodImpl(Simd.Hot)]
    public ReadOnlySpan<int> Find(double* gaps, int from, int to)
    {
        double* tolerances = model.Tolerances;
        (int count, int held, double heldDepth) = (0, -LeastSeparation, 0);
        for (int first = from; first < to; first += Stretch)
        {
            Vector512<double> low = -(Simd.Load(gaps + first) + Simd.Load(tolerances + first));
            Vector512<double> high = -(Simd.Load(gaps + first + Simd.Width) + Simd.Load(tolerances + first + Simd.Width));
            Vector512<double> deeper = Vector512.MaxNative(low, high);
            if (!Vector512.GreaterThanAny(deeper, Vector512<double>.Zero))
                continue;

            double depth = Simd.Max(deeper);
            var depths = Vector512.Create(depth);
            ulong lanes = Vector512.Equals(low, depths).ExtractMostSignificantBits()
                | Vector512.Equals(high, depths).ExtractMostSignificantBits() << Simd.Width;
            if (lanes == 0)
                continue;

            int point = first + BitOperations.TrailingZeroCount(lanes);
            if (heldDepth > 0 && point - held >= LeastSeparation)
                Insert(count++, held, heldDepth);
            if (point - held >= LeastSeparation || depth > heldDepth)
                (held, heldDepth) = (point, depth);
        }

        if (heldDepth > 0)
            Insert(count++, held, heldDepth);
        return _points.AsSpan(0, count);
    }

    [MethodImpl(Simd.Inline)]
    private void Insert(int place, int point, double depth)
    {
        for (; place > 0 && _depths[place - 1] < depth; place--)
            (_depths[place], _points[place]) = (_depths[place - 1], _points[place - 1]);
        (_depths[place], _points[place]) = (depth, point);
    }
}
