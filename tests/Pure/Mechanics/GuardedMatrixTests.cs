using System.IO.MemoryMappedFiles;
using System.Runtime.InteropServices;
using FixtureMesh.Mechanics.Algebra;

namespace FixtureMesh.Tests.Pure.Mechanics;

public class GuardedMatrixTests
{
    private const int Size = 256;

    /// <summary>
    /// Each matrix is garbage as soon as its sum has begun, and its mapping is disposed of before that.
    /// </summary>
    [Fact]
    public void AddRows_OnAMappingThatNothingElseHolds_ReadsItToTheEnd()
    {
        using var folder = new Scratch();
        double[] ones = [.. Enumerable.Repeat(1.0, Size * GuardedMatrix.StrideOf(Size))];
        string path = folder.Write("matrix", MemoryMarshal.AsBytes(ones.AsSpan()).ToArray());
        int[] rows = [.. Enumerable.Range(0, ones.Length).Select(row => row % Size)];
        double[] sum = new double[Size];

        for (int round = 0; round < 40; round++)
            Map(path).AddRows(sum, rows, ones);

        Assert.All(sum, term => Assert.Equal(40.0 * rows.Length, term));
        Assert.Throws<InvalidOperationException>(() => Map(path).SetRow(0, sum));
    }

    [Fact]
    public void Kernels_ThatWouldReachOutside_Throw()
    {
        (GuardedMatrix guarded, SquareMatrix square) = (new(20), new(16));

        Assert.ThrowsAny<ArgumentException>(() => guarded.AddRow(new double[32], 1, row: 20));
        Assert.ThrowsAny<ArgumentException>(() => guarded.AddRows(new double[32], [0, 1, 2, 3, 4, -1], new double[6]));
        Assert.ThrowsAny<ArgumentException>(() => Simd.Dot(new double[16], new double[8], 16));
        Assert.ThrowsAny<ArgumentException>(() =>
            RowKernels.AddRows(new double[16], square.Values, new double[17], 16));
        Assert.ThrowsAny<ArgumentException>(() =>
            MatrixProduct.Add(square.Values, 1, square.Values, square.Values, 20, 16, 4));
    }

    private static GuardedMatrix Map(string path)
    {
        using var map = MemoryMappedFile.CreateFromFile(path, FileMode.Open, null, 0, MemoryMappedFileAccess.Read);
        using MemoryMappedViewAccessor view = map.CreateViewAccessor(0, 0, MemoryMappedFileAccess.Read);
        return new GuardedMatrix(Size, view.SafeMemoryMappedViewHandle);
    }
}
