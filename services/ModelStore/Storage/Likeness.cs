using System.Collections;
using System.Runtime.InteropServices;
using FixtureMesh.V1;
using Google.Protobuf;
using Google.Protobuf.Reflection;

namespace FixtureMesh.ModelStore.Storage;

/// <summary>
/// Tells whether two joints differ only by rounding. Releases 1.0 and 1.1 took sines and logarithms from the system's C
/// library, so what they made of some files differs in its last digits from what this release makes of them.
/// </summary>
internal sealed class Likeness(ModelFolder folder)
{
    /// <summary>It changes a gap of 10 mm by a tenth of the 1e-6 mm to which gaps are solved.</summary>
    private const double Relative = 1e-8;

    /// <summary>For a coordinate, a cosine or a residual that is zero but for rounding.</summary>
    private const double Negligible = 1e-10;

    private const int ChunkValues = 8192;

    public bool AreAlike(Joint one, Joint other)
    {
        HashSet<(string, string)> arrays = [];
        return AreAlike(one, other, arrays) && arrays.All(pair => AreAlike(pair.Item1, pair.Item2));
    }

    /// <param name="arrays">Gets the pairs of arrays on which the answer still depends.</param>
    private static bool AreAlike(IMessage one, IMessage other, HashSet<(string, string)> arrays) =>
        one.Descriptor.Fields.InDeclarationOrder().All(field =>
            (!field.HasPresence || field.Accessor.HasValue(one) == field.Accessor.HasValue(other))
            && AreAlike(field, field.Accessor.GetValue(one), field.Accessor.GetValue(other), arrays));

    private static bool AreAlike(FieldDescriptor field, object? one, object? other, HashSet<(string, string)> arrays)
    {
        switch (one, other)
        {
            case var _ when Equals(one, other):
                return true;
            case (double first, double second):
                return AreNear(first, second, Negligible);
            case (IMessage first, IMessage second):
                return AreAlike(first, second, arrays);
            case (IList first, IList second):
                return first.Count == second.Count
                    && Enumerable.Range(0, first.Count).All(item => AreAlike(field, first[item], second[item], arrays));
            case (string first, string second) when field.Name.Contains("array_id", StringComparison.Ordinal):
                arrays.Add((first, second));
                return Hashes.IsWellFormed(first) && Hashes.IsWellFormed(second);
            default:
                return false;
        }
    }

    /// <summary>Two whole numbers may be indexes, and must be equal.</summary>
    private static bool AreNear(double one, double other, double negligible) => one == other
        || (!(double.IsInteger(one) && double.IsInteger(other))
            && Math.Abs(one - other) <= Relative * Math.Min(Math.Abs(one), Math.Abs(other)) + negligible);

    /// <summary>A small value is judged by the usual size of those around it, which no huge one can raise.</summary>
    private static bool AreNear(double[] one, double[] other)
    {
        double[] sizes = [.. one.Where(value => value != 0).Select(Math.Abs).Order()];
        double negligible = sizes.Length == 0 ? 0 : Relative * sizes[sizes.Length / 2];
        return one.Zip(other).All(pair => AreNear(pair.First, pair.Second, negligible));
    }

    private bool AreAlike(string arrayId, string otherId)
    {
        using FileStream? one = folder.Arrays.Open(arrayId), other = folder.Arrays.Open(otherId);
        if (one is null || other?.Length != one.Length)
            return false;
        for (long left = one.Length / sizeof(double); left > 0; left -= ChunkValues)
        {
            int count = (int)Math.Min(left, ChunkValues);
            (double[] first, double[] second) = (new double[count], new double[count]);
            one.ReadExactly(MemoryMarshal.AsBytes(first.AsSpan()));
            other.ReadExactly(MemoryMarshal.AsBytes(second.AsSpan()));
            if (!AreNear(first, second))
                return false;
        }

        return true;
    }
}
