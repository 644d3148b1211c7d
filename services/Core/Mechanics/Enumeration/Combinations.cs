using System.Numerics;
using System.Runtime.CompilerServices;
using FixtureMesh.Mechanics.Algebra;

namespace FixtureMesh.Mechanics.Enumeration;

/// <summary>
/// The ways to choose k items, numbered in revolving-door order: neighbours differ by one swap, most often of an item
/// for the next one. The order does not depend on how many items there are, so one table serves any rank up to a limit.
/// </summary>
public sealed class Combinations
{
    /// <summary>Keeps every binomial coefficient that is looked at within 64 bits.</summary>
    public const long MostRanks = 100_000_000_000_000;

    private readonly int _choose;

    /// <summary>Row d holds C(i + d, i) for each i up to k.</summary>
    private readonly List<long[]> _binomials = [];

    /// <param name="ranks">The ranks that will be asked for are below this.</param>
    public Combinations(int choose, long ranks)
    {
        _choose = choose;
        do
        {
            long[] row = new long[choose + 1];
            for (int i = 0; i <= choose; i++)
                row[i] = i == 0 ? 1 : row[i - 1] + (_binomials.Count > 0 ? _binomials[^1][i] : 0);
            _binomials.Add(row);
        }
        while (choose > 0 && _binomials[^1][choose] < ranks);
    }

    public static BigInteger Count(int items, int choose)
    {
        BigInteger count = choose > items ? 0 : 1;
        for (int i = 0; i < Math.Min(choose, items - choose); i++)
            count = count * (items - i) / (i + 1);
        return count;
    }

    /// <summary>Writes the items of one combination, ascending.</summary>
    [MethodImpl(Simd.Hot)]
    public void Unrank(long rank, Span<int> items)
    {
        // The combinations of i items whose largest is x come after the C(x, i) without it, and in reverse order.
        for (int i = _choose, excess = _binomials.Count - 1; i > 0; i--)
        {
            while (excess > 0 && _binomials[excess - 1][i] > rank)
                excess--;
            items[i - 1] = i - 1 + excess;
            rank = _binomials[excess][i] - rank - 1;
        }
    }
}
