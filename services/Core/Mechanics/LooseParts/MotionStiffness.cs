namespace FixtureMesh.Mechanics.LooseParts;

/// <summary>
/// S = K + YᵀY: the stiffness with which the touching points hold the rigid motions. Where they leave a motion open,
/// S is as small as K, and a sum would lose it. So each row of Y is rotated into S's triangular factor instead.
/// </summary>
internal sealed class MotionStiffness(int motions)
{
    private readonly double[,] _root = new double[motions, motions];
    private readonly double[] _entering = new double[motions];

    /// <param name="springOf">K, by motion.</param>
    /// <param name="columns">Y, by motion.</param>
    public void Factor(Func<int, double> springOf, double[][] columns, int rows)
    {
        Array.Clear(_root);
        for (int motion = 0; motion < motions; motion++)
            _root[motion, motion] = Math.Sqrt(springOf(motion));
        for (int row = 0; row < rows; row++)
        {
            for (int motion = 0; motion < motions; motion++)
                _entering[motion] = columns[motion][row];
            RotateIn(_entering);
        }
    }

    /// <summary>Replaces x by T⁻ᵀx, where S = TᵀT.</summary>
    public void SolveHalf(Span<double> x)
    {
        for (int motion = 0; motion < motions; motion++)
        {
            for (int earlier = 0; earlier < motion; earlier++)
                x[motion] -= _root[earlier, motion] * x[earlier];
            x[motion] /= _root[motion, motion];
        }
    }

    /// <summary>Replaces x by S⁻¹x.</summary>
    public void Solve(Span<double> x)
    {
        SolveHalf(x);
        for (int motion = motions - 1; motion >= 0; motion--)
        {
            for (int later = motion + 1; later < motions; later++)
                x[motion] -= _root[motion, later] * x[later];
            x[motion] /= _root[motion, motion];
        }
    }

    private void RotateIn(double[] row)
    {
        for (int pivot = 0; pivot < motions; pivot++)
        {
            double length = Math.Sqrt(_root[pivot, pivot] * _root[pivot, pivot] + row[pivot] * row[pivot]);
            (double cosine, double sine) = (_root[pivot, pivot] / length, row[pivot] / length);
            for (int column = pivot; column < motions; column++)
            {
                double kept = _root[pivot, column];
                _root[pivot, column] = cosine * kept + sine * row[column];
                row[column] = cosine * row[column] - sine * kept;
            }
        }
    }
}
