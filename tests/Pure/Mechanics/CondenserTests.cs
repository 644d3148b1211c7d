using CsCheck;
using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Mechanics.Condensation;
using FixtureMesh.Mechanics.Joints;
using MathNet.Numerics.LinearAlgebra;

namespace FixtureMesh.Tests.Pure.Mechanics;

public class CondenserTests
{
    [Fact]
    public Task Condense_RandomSpringNetworks_AgreesWithTheDenseInverse() => Gen.Select(Gen.Int, Gen.Int[2, 420], Gen.Int[1, 30]).ForAll(14, drawn =>
    {
        // A short reach leaves the network in several pieces.
        (int seed, int size, int reach) = drawn;
        var random = new Random(seed);
        int zone = 1 + size / 6, held = random.Next(size);
        Matrix<double> k = Matrix<double>.Build.DenseDiagonal(size, 0.1), b = Matrix<double>.Build.Dense(size, zone);
        for (int spring = 0; spring < 2 * size; spring++)
        {
            int i = random.Next(size), j = Math.Min(size - 1, i + random.Next(reach + 1));
            (k[i, i], k[j, j]) = (k[i, i] + 5, k[j, j] + 5);
            k[i, j] = k[j, i] = k[i, j] - (i == j ? 0 : 5);
        }

        for (int term = 0; term < 2 * zone; term++)
            b[random.Next(size), random.Next(zone)] = random.NextDouble() - 0.3;

        var part = new SparsePart(size, Triples(k.UpperTriangle()), Triples(b), [held]);

        (SquareMatrix found, double[] displacements) = Conditions.Condense(part, zone, threads: 2);

        Matrix<double> free = b.RemoveRow(held), expected = free.TransposeThisAndMultiply(k.RemoveRow(held).RemoveColumn(held).Cholesky().Solve(free));
        Close.Within(1e-11, expected.ToRowMajorArray(), Enumerable.Range(0, zone).SelectMany(row => found.Row(row).ToArray()));
        Assert.InRange(ReductionProbe.OfCondensation(found.Rows(), part, displacements, zone), 0, 0.01);
    });

    [Fact]
    public void Condense_AChainThatNothingHolds_SaysThatItIsFreeToMove()
    {
        double[] chain = [.. Enumerable.Range(0, 499).SelectMany(i => new[] { i, i, 0.7, i + 1, i + 1, 0.7, i, i + 1, -0.7 })];
        var part = new SparsePart(501, chain, new double[] { 499, 0, 1 }, []);

        Assert.Contains(
            "free to move", Assert.Throws<FreePartException>(() => Conditions.Condense(part, 1)).Message);
        Assert.Equal(499 / 0.7, Conditions.Condense(part with { Supports = [0] }, 1).Compliance[0, 0], 1e-7);
    }

    private static double[] Triples(Matrix<double> matrix) =>
        [.. matrix.EnumerateIndexed().Where(term => term.Item3 != 0).SelectMany(term => new[] { term.Item1, term.Item2, term.Item3 })];
}
