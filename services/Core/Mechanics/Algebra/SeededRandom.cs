using FixtureMesh.Arithmetic;

namespace FixtureMesh.Mechanics.Algebra;

/// <summary>SplitMix64. System.Random may change between .NET versions, and a stored run must repeat years later.</summary>
public sealed class SeededRandom(long seed)
{
    private ulong _state = (ulong)seed;

    /// <summary>An integer from 0 up to, but not including, <paramref name="bound"/>.</summary>
    public int Below(int bound) => (int)Math.BigMul(NextBits(), (ulong)bound, out _);

    /// <summary>A number strictly between 0 and 1.</summary>
    public double Uniform() => ((NextBits() >> 12) + 0.5) / (1L << 52);

    public double Normal() => Math.Sqrt(-2 * Portable.Log(Uniform())) * Portable.Cos(2 * Math.PI * Uniform());

    public T Pick<T>(IReadOnlyList<T> items) => items[Below(items.Count)];

    public T[] Shuffled<T>(IEnumerable<T> items)
    {
        T[] order = [.. items];
        for (int i = order.Length - 1; i > 0; i--)
        {
            int other = Below(i + 1);
            (order[i], order[other]) = (order[other], order[i]);
        }

        return order;
    }

    /// <summary>Scrambles bits. It also serves as a hash that is the same in every process.</summary>
    public static ulong Mix(ulong bits)
    {
        bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ bits >> 27) * 0x94D049BB133111EB;
        return bits ^ bits >> 31;
    }

    internal ulong NextBits() => Mix(_state += 0x9E3779B97F4A7C15);
}
