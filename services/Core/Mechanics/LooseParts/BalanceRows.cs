using FixtureMesh.Mechanics.Algebra;

namespace FixtureMesh.Mechanics.LooseParts;

/// <summary>
/// Inverts the matrix of the touching points together with the rows that balance <see cref="LoosePart"/>s:
/// <code>
///   ⎡A   R⎤⁻¹   ⎡A⁻¹  0⎤                  ⎡A⁻¹R⎤
///   ⎣Rᵀ −K⎦   = ⎣ 0   0⎦ − V S⁻¹ Vᵀ,  V = ⎣ −I ⎦,  S = K + RᵀA⁻¹R
/// </code>
/// A = UᵀU, and S is a <see cref="MotionStiffness"/> with Y = U⁻ᵀR.
/// </summary>
internal sealed class BalanceRows(int motions)
{
    private readonly SquareMatrix _contacts = new(0);
    private readonly MotionStiffness _stiffness = new(motions);
    private double[][] _columns = [];

    /// <summary>
    /// Replaces the upper triangle of the matrix by its whole inverse. Returns false if A is singular.
    /// </summary>
    public bool Invert(SquareMatrix matrix, double leastPivot, SquareMatrix scratch)
    {
        int contacts = matrix.Size - motions;
        _contacts.Reset(contacts);
        for (int row = 0; row < contacts; row++)
            matrix.Row(row)[..contacts].CopyTo(_contacts.Row(row));
        if (Cholesky.Factor(_contacts, leastPivot) != Cholesky.Success)
            return false;

        SubstituteForward(matrix);
        _stiffness.Factor(motion => -matrix[contacts + motion, contacts + motion], _columns, contacts);
        SubstituteBack();
        DivideByRoot(matrix.Size);
        Cholesky.InvertFactored(_contacts, scratch);
        matrix.Reset(matrix.Size);
        for (int row = 0; row < matrix.Size; row++)
        {
            if (row < contacts)
                _contacts.Row(row).CopyTo(matrix.Row(row));
            foreach (double[] column in _columns)
                Simd.AddScaled(matrix.Values[row], -column[row], column, Simd.RoundUp(matrix.Size));
        }

        return true;
    }

    /// <summary>Sets the columns to U⁻ᵀR.</summary>
    private void SubstituteForward(SquareMatrix matrix)
    {
        if (_columns.Length == 0 || _columns[0].Length < matrix.PaddedSize)
            _columns = [.. Enumerable.Range(0, motions).Select(_ => new double[2 * matrix.PaddedSize])];
        int contacts = _contacts.Size;
        for (int motion = 0; motion < motions; motion++)
        {
            double[] column = _columns[motion];
            Array.Clear(column);
            for (int row = 0; row < contacts; row++)
                column[row] = matrix[row, contacts + motion];
            for (int row = 0; row < contacts; row++)
            {
                ReadOnlySpan<double> factor = _contacts.Row(row);
                column[row] /= factor[row];
                for (int later = row + 1; later < contacts; later++)
                    column[later] -= factor[later] * column[row];
            }
        }
    }

    /// <summary>Turns the columns from U⁻ᵀR into V.</summary>
    private void SubstituteBack()
    {
        int contacts = _contacts.Size;
        for (int motion = 0; motion < motions; motion++)
        {
            double[] column = _columns[motion];
            for (int row = contacts - 1; row >= 0; row--)
            {
                ReadOnlySpan<double> factor = _contacts.Row(row);
                for (int later = row + 1; later < contacts; later++)
                    column[row] -= factor[later] * column[later];
                column[row] /= factor[row];
            }

            column[contacts + motion] = -1;
        }
    }

    /// <summary>Turns the columns from V into W, with W Wᵀ = V S⁻¹ Vᵀ.</summary>
    private void DivideByRoot(int size)
    {
        Span<double> row = stackalloc double[motions];
        for (int index = 0; index < size; index++)
        {
            for (int motion = 0; motion < motions; motion++)
                row[motion] = _columns[motion][index];
            _stiffness.SolveHalf(row);
            for (int motion = 0; motion < motions; motion++)
                _columns[motion][index] = row[motion];
        }
    }
}
