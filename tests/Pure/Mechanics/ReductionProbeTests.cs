using CsCheck;
using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Mechanics.Condensation;
using FixtureMesh.Mechanics.Joints;

namespace FixtureMesh.Tests.Pure.Mechanics;

public class ReductionProbeTests
{
    private static readonly double[] Errors = [1e-3, -1e-3, 1e200, double.NaN];

    /// <summary>A sound reduction must stay this far below the limit, so that none is ever refused.</summary>
    private const double Margin = 0.01;

    /// <summary>
    /// The condition number runs from 10 to 1e13, and the scales of the freedoms over eight powers of ten.
    /// </summary>
    [Theory]
    [InlineData(3, 1, 0)]
    [InlineData(150, 1e-3, 0)]
    [InlineData(150, 1e-6, 4)]
    [InlineData(900, 1e-9, 0)]
    [InlineData(900, 1e-12, 4)]
    public void Probe_OfSoundReductionsOfABeam_StaysFarBelowTheLimit(int size, double bed, double scatter)
    {
        double[][] stiffness = Beam(size, bed, scatter);
        SparsePart part = ToSparse(stiffness, (size + 1) / 2);
        (SquareMatrix condensed, double[] u) = Conditions.Condense(part, (size + 1) / 2);

        Assert.InRange(ReductionProbe.OfInverse(Inverse(stiffness), stiffness, size), 0, Margin);
        Assert.InRange(ReductionProbe.OfCondensation(condensed.Rows(), part, u, condensed.Size), 0, Margin);
    }

    [Fact]
    public Task Probe_WithOneTermOffByAThousandthOfTheDiagonal_Fails() =>
        Gen.Select(Gen.Int[0, 59], Gen.Int[0, 59], Gen.Int[0, 3].Select(i => Errors[i])).ForAll(40, drawn =>
        {
            (int row, int column, double error) = drawn;
            double[][] Spoilt(double[][] sound)
            {
                sound[row][column] = sound[column][row] += error * sound[row][row];
                return sound;
            }

            double[][] stiffness = Beam(120, 1e-3, 0);
            SparsePart part = ToSparse(stiffness, 60);
            (SquareMatrix condensed, double[] u) = Conditions.Condense(part, 60);

            Assert.True(ReductionProbe.OfInverse(Spoilt(Inverse(stiffness)), stiffness, 120) > 1);
            Assert.True(ReductionProbe.OfCondensation(Spoilt(condensed.Rows()), part, u, 60) > 1);
            Assert.True(ReductionProbe.OfSymmetricPart(Spoilt(condensed.Rows()), condensed.Rows(), 60) > 1);
        });

    [Fact]
    public void Probe_OfAConsistentReductionOfAnotherStiffness_Fails()
    {
        SparsePart part = ToSparse(Beam(120, 1e-3, 0), 60);
        (SquareMatrix softer, double[] u) = Conditions.Condense(ToSparse(Beam(120, 0.999e-3, 0), 60), 60);
        (SquareMatrix unheld, double[] moved) = Conditions.Condense(part, 60);

        Assert.True(ReductionProbe.OfCondensation(softer.Rows(), part, u, 60) > 1);
        Assert.True(ReductionProbe.OfCondensation(unheld.Rows(), part with { Supports = [7] }, moved, 60) > 1);
    }

    private static double[][] Beam(int size, double bed, double scatter)
    {
        var random = new Random(size);
        double[] scales =
            [.. Enumerable.Range(0, size).Select(_ => 100 * Math.Pow(10, scatter * (random.NextDouble() - 0.5)))];
        double[][] k = [.. scales.Select(_ => new double[size])];
        double[] curvature = [1, -2, 1];
        for (int first = 0; first + 2 < size; first++)
        {
            for (int term = 0; term < 9; term++)
                k[first + term / 3][first + term % 3] += curvature[term / 3] * curvature[term % 3];
        }

        return [.. k.Select((row, i) =>
            row.Select((term, j) => (term + (i == j ? bed : 0)) * (scales[i] * scales[j])).ToArray())];
    }

    private static double[][] Inverse(double[][] stiffness)
    {
        var matrix = new SquareMatrix(stiffness.Length);
        for (int row = 0; row < matrix.Size; row++)
            stiffness[row].CopyTo(matrix.Row(row));
        PartMatrix.Invert(matrix, row => $"{row}", 1);
        return matrix.Rows();
    }

    /// <summary>Every second freedom is a node of the zone.</summary>
    private static SparsePart ToSparse(double[][] k, int nodes) => new(
        k.Length,
        k.SelectMany((row, i) => row.SelectMany((term, j) => j < i || term == 0 ? [] : new[] { i, j, term })).ToArray(),
        Enumerable.Range(0, nodes).SelectMany(node => new double[] { 2 * node, node, 1 }).ToArray(),
        []);
}
