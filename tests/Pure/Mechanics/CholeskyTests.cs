using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Mechanics.Joints;
using MathNet.Numerics.LinearAlgebra;

namespace FixtureMesh.Tests.Pure.Mechanics;

public class CholeskyTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(5)]
    [InlineData(16)]
    [InlineData(127)]
    [InlineData(128)]
    [InlineData(131)]
    [InlineData(701)]
    public void Invert_AtTileAndPanelEdges_AgreesWithMathNetAndAcrossThreads(int size)
    {
        Matrix<double> a = Matrix<double>.Build.Random(size, size, seed: size);
        a = a + a.Transpose() + Matrix<double>.Build.DenseDiagonal(size, 6 * Math.Sqrt(size));

        double[] Inverse(int threads)
        {
            SquareMatrix matrix = Copy(a);
            PartMatrix.Invert(matrix, row => $"{row}", threads);
            return [.. Enumerable.Range(0, size).SelectMany(row => matrix.Row(row).ToArray())];
        }

        Close.Within(1e-13, a.Inverse().ToRowMajorArray(), Inverse(1));
        Assert.Equal(Inverse(1), Inverse(3));
    }

    [Fact]
    public void RequirePositiveDefinite_WithCoincidentNodes_NamesBoth()
    {
        Matrix<double> distinct = TestJoint.Random(1, nodes: 8, holes: 1).Compliances[0];
        int[] source = [0, 1, 2, 3, 4, 5, 2, 7];

        var refusal = Assert.Throws<InvalidJointException>(() =>
            PartMatrix.RequirePositiveDefinite(Copy(Matrix<double>.Build.Dense(8, 8, (i, j) => distinct[source[i], source[j]])), row => $"node {row}", 1));

        Assert.Contains("node 2 and node 6 move as one", refusal.Message);
    }

    private static SquareMatrix Copy(Matrix<double> source)
    {
        var matrix = new SquareMatrix(source.RowCount);
        for (int row = 0; row < source.RowCount; row++)
            source.Row(row).ToArray().CopyTo(matrix.Row(row));
        return matrix;
    }
}
