using CsCheck;
using FixtureMesh.Mechanics.Algebra;

namespace FixtureMesh.Tests.Pure.Mechanics;

public class FadingRowsTests
{
    private const int Size = 2100;

    /// <summary>Terms fade round a ring, and each row has one lone large term far from its diagonal.</summary>
    private static double Term(int row, int column)
    {
        int apart = Math.Min(Math.Abs(row - column), Size - Math.Abs(row - column));
        return column == (7 * row + 511) % Size ? -1e-4 : 1e-3 * Math.Exp(-0.03 * apart) * Math.Cos(0.1 * apart);
    }

    [Fact]
    public void Sum_OfRowsWithFactorsOfAnySize_IsWithinItsBoundOfThePlainSum()
    {
        var matrix = new GuardedMatrix(Size);
        for (int row = 0; row < Size; row++)
            matrix.SetRow(row, [.. Enumerable.Range(0, Size).Select(column => Term(row, column))]);
        var fading = new FadingRows(matrix);
        var gen = Gen.Select(Gen.Int[0, Size - 1], Gen.Double[-1, 1], Gen.Int[-12, 3]).Array[1, 250];

        gen.Select(Gen.Int[0, 250]).Sample(
            (picked, offset) =>
            {
                int[] rows = Array.ConvertAll(picked, each => each.Item1);
                double[] factors = Array.ConvertAll(picked, each => each.Item2 * Math.Pow(10, each.Item3));
                double[] sum = new double[Simd.RoundUp(Size) - 8 * offset];

                fading.AddRows(sum, rows, factors, 8 * offset);

                double Plain(int column) => rows.Zip(factors, (row, factor) => factor * matrix[row, column]).Sum();
                Close.Within(FadingRows.MostError, [.. Enumerable.Range(8 * offset, sum.Length).Select(Plain)], sum);
            },
            seed: "0N0XIzNsQ0O2", iter: 20, threads: 1);

        // What makes it quick: the far side of the ring is not read.
        double[] lone = new double[Simd.RoundUp(Size)];
        fading.AddRows(lone, [0], [1e-3], 0);
        Assert.Equal((1e-6, 0.0), (lone[0], lone[1200]));
        Assert.NotEqual(0, matrix[0, 1200]);
    }
}
