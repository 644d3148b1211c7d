using System.Runtime.CompilerServices;
using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Mechanics.Joints;

namespace FixtureMesh.Mechanics.Contact.Structures;

/// <summary>A structure that holds every term of M.</summary>
public sealed class DenseStructure : ContactStructure
{
    private const int MostInvertedPoints = LargeJoint.Points;

    /// <summary>Up to this many points, a second copy of M is small beside the process itself.</summary>
    private const int MostCoarsePoints = 2048;

    private readonly Lazy<SquareMatrix?> _stiffness;
    private readonly FadingRows? _fading;
    private readonly GuardedMatrix _own;

    /// <param name="compliance">M, with a row for each contact point.</param>
    /// <param name="motions">So many of its last rows balance loose parts.</param>
    public DenseStructure(GuardedMatrix compliance, int motions = 0)
        : base(compliance.Size, motions)
    {
        Compliance = _own = compliance;
        CoarseCompliance = Points <= MostCoarsePoints ? new CoarseMatrix(Length) : null;
        _fading = Points > MostCoarsePoints ? new FadingRows(compliance) : null;
        _stiffness = new(InvertCompliance);
        CoarseCompliance?.Fill(compliance);
        ReadDiagonal();
    }

    internal GuardedMatrix Compliance { get; private set; }

    internal override int SweepsOfAGuess => 8;

    internal override SquareMatrix? Stiffness => _stiffness.Value;

    internal override double this[int row, int column]
    {
        [MethodImpl(Simd.Hot)]
        get => Compliance[row, column];
    }

    /// <summary>M, with the coarse copy and the inverse that a small one may get.</summary>
    public static long BytesFor(int points)
    {
        double copies = 1 + (points <= MostCoarsePoints ? 0.5 : 0) + (points <= MostInvertedPoints ? 2 : 0);
        return (long)(copies * GuardedMatrix.BytesFor(points)) + FadingRows.BytesFor(points);
    }

    [MethodImpl(Simd.Hot)]
    internal override void Gather(int row, ReadOnlySpan<int> columns, Span<double> target) =>
        Compliance.Gather(row, columns, target);

    [MethodImpl(Simd.Hot)]
    internal override void GatherColumn(int column, ReadOnlySpan<int> touching, Span<double> target) =>
        Compliance.GatherColumn(column, touching, target);

    [MethodImpl(Simd.Hot)]
    internal override void AddRows(
        Span<double> gaps, ReadOnlySpan<int> points, ReadOnlySpan<double> forces, int from = 0)
    {
        if (_fading is null)
            Compliance.AddRows(gaps, points, forces, from);
        else
            _fading.AddRows(gaps, points, forces, from);
    }

    [MethodImpl(Simd.Hot)]
    internal override void SubtractRows(Span<double> gaps, ReadOnlySpan<int> points, ReadOnlySpan<double> forces)
    {
        for (int i = 0; i < points.Length; i++)
            Compliance.AddRow(gaps, -forces[i], points[i]);
    }

    [MethodImpl(Simd.Hot)]
    internal override GuardedMatrix Among(int[] points, GuardedMatrix? spare = null)
    {
        GuardedMatrix among = spare ?? new GuardedMatrix(points.Length);
        double[] values = new double[points.Length];
        for (int row = 0; row < points.Length; row++)
        {
            Compliance.Gather(points[row], points, values);
            among.SetRow(row, values);
        }

        return among;
    }

    internal override GuardedMatrix Window(int[] points, GuardedMatrix spare) =>
        points[0] < points[^1] ? Compliance.Window(points[0], points.Length) : Among(points, spare);

    internal override TouchingInverse NewInverse() => new DenseInverse(this);

    internal override (int From, int To)[] AllowFor(JointShape shape, Span<double> tolerances)
    {
        (var reach, double[] row) = (new (int From, int To)[shape.Holes.Length], new double[Points]);
        for (int hole = 0; hole < reach.Length; hole++)
            reach[hole] = AllowFor(shape.Holes[hole], shape.Points.Length, tolerances, row);
        return reach;
    }

    /// <summary>Becomes a window on a larger structure. Only for a small structure that nothing else uses.</summary>
    /// <param name="from">A window that reaches past the last point goes on with the first.</param>
    internal void MoveWindow(ContactStructure whole, int from)
    {
        int[] points = [.. Enumerable.Range(from, Points).Select(point => point % whole.Contacts)];
        Compliance = whole.Window(points, _own);
        CoarseCompliance?.Follow(Compliance);
        for (int i = 0; i < Points; i++)
            Diagonal[i] = whole.Diagonal[points[i]];
    }

    [MethodImpl(Simd.Hot)]
    private (int From, int To) AllowFor(Hole hole, int points, Span<double> tolerances, double[] row)
    {
        (int from, int to, double allowance) = (row.Length, 0, Rounding * hole.Force);
        foreach (int point in hole.Points)
        {
            Compliance.CopyRow(point, 0, row);
            double noticeable = ReachFraction * row[point];
            for (int i = 0; i < row.Length; i++)
            {
                tolerances[i] += allowance * Math.Abs(row[i]);
                if (Math.Abs(row[i]) >= noticeable && i < points)
                    (from, to) = (Math.Min(from, i), Math.Max(to, i + 1));
            }
        }

        return InWholeTiles(from, to);
    }

    private SquareMatrix? InvertCompliance()
    {
        if (Points > MostInvertedPoints || Motions > 0)
            return null;
        var inverse = new SquareMatrix(Points);
        for (int point = 0; point < Points; point++)
            Compliance.CopyRow(point, 0, inverse.Row(point));
        if (Cholesky.Factor(inverse, leastPivot: 1e-9) != Cholesky.Success)
            return null;
        Cholesky.InvertFactored(inverse, new SquareMatrix(Points));
        return inverse;
    }
}
