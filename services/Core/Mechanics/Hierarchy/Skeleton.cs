using System.Runtime.CompilerServices;
using FixtureMesh.Mechanics.Algebra;

namespace FixtureMesh.Mechanics.Hierarchy;

/// <summary>
/// A ≈ X A_S: a few rows S of a matrix, and the weights X that give every other row from those. The rows are chosen by
/// Gram–Schmidt, the longest remainder first, which keeps the weights near 1 (Cheng, Gimbutas, Martinsson and Rokhlin,
/// "On the compression of low rank matrices", 2005).
/// </summary>
/// <param name="Rows">S, as rows of A.</param>
/// <param name="Shares">L = X L_S, by row of A: each row's share of each remainder, which is at most 1.</param>
internal sealed record Skeleton(int[] Rows, Modes Shares)
{
    /// <summary>The random loads beyond the rank that it takes to show a product's skeleton.</summary>
    private const int SpareSamples = 10;

    public int Rank => Rows.Length;

    /// <summary>That of the rows of left · rightᵀ, which is never formed.</summary>
    public static Skeleton OfProduct(Panel left, Panel right, double tolerance)
    {
        int samples = left.Columns + SpareSamples;
        Panel sketch = left.Times(right.TransposeTimes(Panel.Random(right.Rows, samples, seed: 1)));
        return Of(sketch, tolerance * Math.Sqrt(samples), int.MaxValue)!;
    }

    /// <summary>Null if it takes too many rows.</summary>
    /// <param name="tolerance">The length that may be left of any row of A − X A_S.</param>
    [MethodImpl(Simd.Hot)]
    public static Skeleton? Of(Panel matrix, double tolerance, int mostRows)
    {
        (int from, int to) = matrix.RowsLongerThan(tolerance);
        Panel left = matrix.CopyOfRows(from, to);
        var shares = new Panel(left.Rows, Math.Min(mostRows, left.Rows));
        double[] squares = [.. Enumerable.Range(0, left.Rows).Select(left.SquaredNorm)];
        List<int> chosen = [];
        while (Longest(squares) is int pivot && squares[pivot] > tolerance * tolerance)
        {
            if (chosen.Count == mostRows)
                return null;
            TakeOut(pivot, left, squares, shares, chosen.Count, negligible: tolerance * tolerance / 64);
            chosen.Add(pivot);
        }

        var used = new Panel(shares.Rows, chosen.Count);
        for (int row = 0; row < used.Rows; row++)
            shares[row][..used.Columns].CopyTo(used[row]);
        return new Skeleton([.. chosen.Select(row => from + row)], new Modes(from, used));
    }

    /// <summary>X = L L_S⁻¹. L_S is lower triangular, with ones on its diagonal.</summary>
    [MethodImpl(Simd.Hot)]
    public Modes Weights()
    {
        (var below, Panel weights) = (new Panel(Rank, Rank), Shares.Terms.CopyOfRows(0, Shares.Terms.Rows));
        for (int step = 0; step < Rank; step++)
            Shares.At(Rows[step])[..step].CopyTo(below[step]);
        for (int row = 0; row < weights.Rows; row++)
        {
            Span<double> terms = weights[row];
            for (int step = Rank - 1; step > 0; step--)
            {
                if (terms[step] != 0)
                    Simd.AddScaled(terms, -terms[step], below[step], Simd.RoundUp(step));
            }
        }

        return new Modes(Shares.From, weights);
    }

    /// <summary>L_S⁻¹A_S: what remained of each chosen row in its turn. They get ever shorter.</summary>
    public Panel Remainders(Panel matrix)
    {
        Panel remainders = matrix.CopyOfRows(Rows);
        Panel upper = Shares.Terms.CopyOfRows([.. Rows.Select(row => row - Shares.From)]).Transposed();
        Triangle.Forward(upper, remainders.Values, remainders.Width);
        return remainders;
    }

    [MethodImpl(Simd.Hot)]
    private static int? Longest(double[] squares)
    {
        int longest = 0;
        for (int row = 1; row < squares.Length; row++)
            longest = squares[row] > squares[longest] ? row : longest;
        return squares.Length > 0 ? longest : null;
    }

    /// <summary>Takes from every row its share of the pivot's remainder, and notes that share.</summary>
    [MethodImpl(Simd.Hot)]
    private static void TakeOut(int pivot, Panel left, double[] squares, Panel shares, int step, double negligible)
    {
        (double[] direction, double square, int width) = (left[pivot].ToArray(), squares[pivot], left.Width);
        for (int row = 0; row < left.Rows; row++)
        {
            if (squares[row] <= negligible)
                continue;
            Span<double> terms = left[row];
            double share = shares[row][step] = Simd.Dot(terms, direction, width) / square;
            Simd.AddScaled(terms, -share, direction, width);
            squares[row] = Simd.Dot(terms, terms, width);
        }

        (squares[pivot], shares[pivot][step]) = (0, 1);
    }
}
