using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FixtureMesh.Mechanics.Algebra;

namespace FixtureMesh.Mechanics.Condensation;

/// <summary>
/// Solves K u = B x for one load x beside a condensation, from U u = Y x. The rows of U are needed in the reverse of
/// the order in which they are made, and may not fit in memory, so they wait on a stream.
/// </summary>
internal sealed class BackSubstitution(Stream spill, int freedoms) : IFrontKeeper
{
    private readonly Stack<(int[] Pivots, int[] Boundary)> _fronts = [];
    private readonly double[] _displacements = new double[freedoms];

    [MethodImpl(Simd.Hot)]
    public void Keep(Front front, int[] pivots, ReadOnlySpan<double> loads)
    {
        _fronts.Push((pivots, front.Boundary));
        for (int i = 0; i < pivots.Length; i++)
        {
            Span<double> row = front.Values[i];
            _displacements[pivots[i]] = Simd.Dot(row[front.Rows..], loads, front.Width - front.Rows);
            spill.Write(MemoryMarshal.AsBytes(row[i..(front.PivotRows + front.Boundary.Length)]));
        }
    }

    /// <summary>Returns u, by freedom.</summary>
    [MethodImpl(Simd.Hot)]
    public double[] Solve()
    {
        long end = spill.Position;
        foreach ((int[] pivots, int[] boundary) in _fronts)
        {
            int pivotRows = Simd.RoundUp(pivots.Length, MatrixProduct.TileColumns);
            double[] row = new double[pivotRows + boundary.Length], known = new double[row.Length];
            for (int b = 0; b < boundary.Length; b++)
                known[pivotRows + b] = _displacements[boundary[b]];
            for (int i = pivots.Length - 1; i >= 0; i--)
            {
                Span<byte> bytes = MemoryMarshal.AsBytes(row.AsSpan(i));
                spill.Position = end -= bytes.Length;
                spill.ReadExactly(bytes);
                double rest = _displacements[pivots[i]];
                for (int later = i + 1; later < row.Length; later++)
                    rest -= row[later] * known[later];
                _displacements[pivots[i]] = known[i] = rest / row[i];
            }
        }

        return _displacements;
    }
}
