using System.Runtime.CompilerServices;
using FixtureMesh.Mechanics.Algebra;

namespace FixtureMesh.Mechanics.Condensation;

/// <summary>A sparse matrix by rows, without the freedoms that take no part. A row is unsorted, and may list a column twice.</summary>
internal sealed class SparseRows
{
    private readonly int[] _starts, _columns;
    private readonly double[] _values;

    /// <param name="triples">Lists of (row, column, value).</param>
    /// <param name="isSymmetric">Lists each term in its mirror's row too, and leaves out the diagonal.</param>
    [MethodImpl(Simd.Hot)]
    public SparseRows(bool[] isKept, bool isSymmetric, params ReadOnlyMemory<double>[] triples)
    {
        (_starts, _columns, _values) = (new int[isKept.Length + 2], [], []);

        // The first pass counts each row's terms, and the second puts them in place.
        for (int pass = 0; pass < 2; pass++)
        {
            foreach (ReadOnlyMemory<double> list in triples)
            {
                ReadOnlySpan<double> terms = list.Span;
                for (int i = 0; i < terms.Length; i += 3)
                {
                    int row = (int)terms[i], column = (int)terms[i + 1];
                    if (!isKept[row] || (isSymmetric && (row == column || !isKept[column])))
                        continue;
                    Place(pass, row, column, terms[i + 2]);
                    if (isSymmetric)
                        Place(pass, column, row, terms[i + 2]);
                }
            }

            if (pass > 0)
                break;
            for (int row = 1; row < _starts.Length; row++)
                _starts[row] += _starts[row - 1];
            (_columns, _values) = (GC.AllocateUninitializedArray<int>(_starts[^1]), GC.AllocateUninitializedArray<double>(_starts[^1]));
        }
    }

    public int Size => _starts.Length - 2;

    [MethodImpl(Simd.Inline)]
    public ReadOnlySpan<int> Columns(int row) => _columns.AsSpan(_starts[row], _starts[row + 1] - _starts[row]);

    [MethodImpl(Simd.Inline)]
    public ReadOnlySpan<double> Values(int row) => _values.AsSpan(_starts[row], _starts[row + 1] - _starts[row]);

    [MethodImpl(Simd.Inline)]
    private void Place(int pass, int row, int column, double value)
    {
        if (pass == 0)
        {
            _starts[row + 2]++;
            return;
        }

        int at = _starts[row + 1]++;
        (_columns[at], _values[at]) = (column, value);
    }
}
