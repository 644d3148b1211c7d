using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using FixtureMesh.Mechanics.Algebra;

namespace FixtureMesh.Mechanics.Straining;

/// <summary>
/// The strains of all a part's faces, in reusable storage: every xx, then every yy, then every xy, each list padded
/// with zeros to whole vectors.
/// </summary>
internal sealed class FaceStrains
{
    private readonly AlignedBuffer _values = new();
    private int _length;

    public FaceStrain this[int face] => At(_values.Span[.._length], face);

    public static int LengthFor(int faces) => 3 * Simd.RoundUp(faces);

    public static FaceStrain At(ReadOnlySpan<double> values, int face) =>
        new(values[face], values[values.Length / 3 + face], values[2 * values.Length / 3 + face]);

    /// <summary>Lays out one lane of the strains that come by row of G.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Arrange(Vector512<double>[] byRow, int lane, Span<double> values)
    {
        int padded = values.Length / 3;
        for (int row = 0; row < byRow.Length; row++)
            values[row % 3 * padded + row / 3] = byRow[row][lane];
    }

    /// <summary>Returns zeros to be filled in.</summary>
    public Span<double> Begin(int faces)
    {
        _values.Reserve(_length = LengthFor(faces));
        Simd.Clear(_values.Span, _length);
        return _values.Span[.._length];
    }

    /// <summary>The most that <see cref="FaceStrain.Largest"/> is on any face, to the same bits.</summary>
    [MethodImpl(Simd.Hot)]
    public double Largest()
    {
        ReadOnlySpan<double> values = _values.Span;
        Vector512<double> largest = default;
        for (int face = 0, padded = _length / 3; face < padded; face += Simd.Width)
        {
            Vector512<double> xx = Simd.Load(values, face), yy = Simd.Load(values, padded + face);
            Vector512<double> xy = Simd.Load(values, 2 * padded + face);
            Vector512<double> radius = Vector512.Sqrt((xx - yy) * (xx - yy) * 0.25 + xy * xy);
            largest = Vector512.Max(largest, Vector512.Abs(xx + yy) * 0.5 + radius);
        }

        return FaceStrain.Micro * Simd.Max(largest);
    }
}
