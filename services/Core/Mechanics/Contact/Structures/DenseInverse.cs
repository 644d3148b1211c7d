using System.Runtime.CompilerServices;
using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Mechanics.LooseParts;

namespace FixtureMesh.Mechanics.Contact.Structures;

/// <summary>Holds every term of H.</summary>
internal sealed class DenseInverse(ContactStructure structure) : TouchingInverse
{
    private readonly SquareMatrix _inverse = new(0);
    private readonly BalanceRows? _balance = structure.Motions > 0 ? new(structure.Motions) : null;

    public override long Bytes => (long)sizeof(double) * _inverse.PaddedSize * _inverse.PaddedSize;

    public override int AffordableUpdates => _inverse.Size / 2;

    [MethodImpl(Simd.Hot)]
    public override bool Invert(ReadOnlySpan<int> touching, SquareMatrix scratch)
    {
        _inverse.Reset(touching.Length);
        for (int a = 0; a < touching.Length; a++)
            structure.Gather(touching[a], touching[a..], _inverse.Values[a][a..]);
        if (_balance is not null)
            return _balance.Invert(_inverse, LeastPivot, scratch);
        if (Cholesky.Factor(_inverse, LeastPivot) != Cholesky.Success)
            return false;
        Cholesky.InvertFactored(_inverse, scratch);
        return true;
    }

    [MethodImpl(Simd.Hot)]
    public override void AddProduct(ReadOnlySpan<double> x, Span<double> y) =>
        RowKernels.AddRows(y, _inverse.Values, x[.._inverse.Size], Simd.RoundUp(_inverse.Size));

    [MethodImpl(Simd.Hot)]
    public override void CopyRow(int slot, Span<double> target) =>
        Simd.Copy(target, _inverse.Values[slot], Simd.RoundUp(_inverse.Size), target.Length);

    [MethodImpl(Simd.Hot)]
    public override bool WouldSink(int slot, double force, double depth) => force / _inverse.Values[slot, slot] > depth;
}
