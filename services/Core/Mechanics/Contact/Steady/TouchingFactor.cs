using System.Runtime.CompilerServices;
using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Mechanics.LooseParts;

namespace FixtureMesh.Mechanics.Contact.Steady;

/// <summary>
/// M_AA = L Lᵀ, kept up to date as points come and go. A solve with L leaves a residual of rounding's size however
/// ill-conditioned M_AA is. One with an explicit inverse does not.
/// </summary>
internal sealed class TouchingFactor(ContactStructure structure)
{
    private const double LeastPivot = 4e-15;

    private readonly List<int> _points = [];

    /// <summary>Row i of L ends at its diagonal, and is padded with zeros.</summary>
    private readonly List<double[]> _rows = [];

    private readonly MotionStiffness _stiffness = new(structure.Motions);

    /// <summary>L⁻¹R, by rigid motion. Null once L has changed.</summary>
    private double[][]? _balance;

    public IReadOnlyList<int> Points => _points;

    public void Clear()
    {
        _points.Clear();
        _rows.Clear();
        _balance = null;
    }

    /// <summary>Returns false, and changes nothing, if the point's pivot is lost in rounding.</summary>
    public bool TryAdd(int point)
    {
        Checkpoint.Pass();
        double[] row = Forward(other => structure[point, other]);
        double diagonal = structure[point, point];
        double pivot = diagonal - Simd.Dot(row, row, row.Length);
        if (!(pivot > LeastPivot * diagonal))
            return false;
        row[_points.Count] = Math.Sqrt(pivot);
        _points.Add(point);
        _rows.Add(row);
        _balance = null;
        return true;
    }

    /// <summary>
    /// Without its row, each later row has a term past the diagonal. Rotations of the columns clear those.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public void Remove(int point)
    {
        int first = _points.IndexOf(point);
        _points.RemoveAt(first);
        _rows.RemoveAt(first);
        _balance = null;
        var turns = new (double Cosine, double Sine)[_rows.Count];
        for (int index = first; index < _rows.Count; index++)
        {
            double[] row = _rows[index];
            for (int column = first; column < index; column++)
            {
                (double cosine, double sine) = turns[column];
                (row[column], row[column + 1]) =
                    (cosine * row[column] + sine * row[column + 1], cosine * row[column + 1] - sine * row[column]);
            }

            double length = double.Hypot(row[index], row[index + 1]);
            turns[index] = (row[index] / length, row[index + 1] / length);
            (row[index], row[index + 1]) = (length, 0);
        }
    }

    /// <summary>Adds to z, by row of M, what closes these gaps on A and balances the loose parts.</summary>
    [MethodImpl(Simd.Hot)]
    public void Close(double[] gaps, double[] z)
    {
        double[] step = Forward(point => -gaps[point]);
        if (structure.Motions > 0)
            Balance(step, gaps, z);
        for (int index = _points.Count - 1; index >= 0; index--)
        {
            double force = step[index] / _rows[index][index];
            Simd.AddScaled(step, -force, _rows[index], Simd.RoundUp(index + 1));
            z[_points[index]] += force;
        }
    }

    /// <summary>With y = L⁻¹b and Y = L⁻¹R, the motions are a = S⁻¹(Yᵀy + imbalance). They take Y a out of y.</summary>
    private void Balance(double[] step, double[] gaps, double[] z)
    {
        int first = structure.Contacts;
        if (_balance is null)
        {
            IEnumerable<int> rows = Enumerable.Range(first, structure.Motions);
            _balance = [.. rows.Select(row => Forward(point => structure[row, point]))];
            _stiffness.Factor(motion => -structure[first + motion, first + motion], _balance, _points.Count);
        }

        double[] motions =
            [.. _balance.Select((column, motion) => Simd.Dot(column, step, step.Length) + gaps[first + motion])];
        _stiffness.Solve(motions);
        for (int motion = 0; motion < motions.Length; motion++)
        {
            Simd.AddScaled(step, -motions[motion], _balance[motion], step.Length);
            z[first + motion] += motions[motion];
        }
    }

    /// <summary>L⁻¹b, with room for one more term.</summary>
    [MethodImpl(Simd.Hot)]
    private double[] Forward(Func<int, double> termAt)
    {
        double[] solved = new double[Simd.RoundUp(_points.Count + 1)];
        for (int index = 0; index < _points.Count; index++)
        {
            double[] row = _rows[index];
            solved[index] = (termAt(_points[index]) - Simd.Dot(row, solved, Simd.RoundUp(index + 1))) / row[index];
        }

        return solved;
    }
}
