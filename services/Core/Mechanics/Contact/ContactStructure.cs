using System.Runtime.CompilerServices;
using FixtureMesh.Mechanics.Algebra;

namespace FixtureMesh.Mechanics.Contact;

/// <summary>
/// M of r = g + M (λ − f), and all that is derived from M alone. It is large, and serves any number of
/// <see cref="ContactCondition"/>s on any number of threads.
/// </summary>
public sealed class ContactStructure
{
    private const int MostInvertedPoints = LargeJoint.Points;

    /// <summary>Up to this many points, a second copy of M is small beside the process itself.</summary>
    private const int MostCoarsePoints = 2048;

    private readonly double[] _diagonal;
    private readonly Lazy<SquareMatrix?> _stiffness;
    private readonly FadingRows? _fading;

    /// <param name="compliance">M, with a row for each contact point.</param>
    /// <param name="motions">So many of its last rows balance loose parts.</param>
    public ContactStructure(GuardedMatrix compliance, int motions = 0)
    {
        Motions = motions;
        (Compliance, Points, Length) = (compliance, compliance.Size, SquareMatrix.Padded(compliance.Size));
        CoarseCompliance = Points <= MostCoarsePoints ? new CoarseMatrix(Length) : null;
        _fading = Points > MostCoarsePoints ? new FadingRows(compliance) : null;
        _diagonal = new double[Points];
        _stiffness = new(InvertCompliance);
        CoarseCompliance?.Fill(compliance);
        for (int point = 0; point < Points; point++)
            _diagonal[point] = point < Contacts ? compliance[point, point] : 1;
    }

    public int Points { get; }

    /// <summary>The last rows, which are always in the touching set, and whose unknowns take either sign.</summary>
    internal int Motions { get; }

    /// <summary>The rows before those.</summary>
    internal int Contacts => Points - Motions;

    /// <summary>The length of a vector over the points, with its padding of zeros.</summary>
    internal int Length { get; }

    internal GuardedMatrix Compliance { get; private set; }

    internal CoarseMatrix? CoarseCompliance { get; }

    /// <summary>About how far a unit of each row's unknown moves the gaps.</summary>
    internal ReadOnlySpan<double> Diagonal => _diagonal;

    /// <summary>M⁻¹, worked out on first use. Null where it would cost too much, or cannot be trusted.</summary>
    internal SquareMatrix? Stiffness => _stiffness.Value;

    /// <summary>M, with the coarse copy and the inverse that a small one may get.</summary>
    public static long BytesFor(int points)
    {
        double copies = 1 + (points <= MostCoarsePoints ? 0.5 : 0) + (points <= MostInvertedPoints ? 2 : 0);
        return (long)(copies * GuardedMatrix.BytesFor(points)) + FadingRows.BytesFor(points);
    }

    /// <summary>Adds the gaps that forces at some points open, from one point on.</summary>
    [MethodImpl(Simd.Inline)]
    internal void AddRows(Span<double> gaps, ReadOnlySpan<int> points, ReadOnlySpan<double> forces, int from = 0)
    {
        if (_fading is null)
            Compliance.AddRows(gaps, points, forces, from);
        else
            _fading.AddRows(gaps, points, forces, from);
    }

    /// <summary>Becomes a window on a larger structure. Only for a small structure that nothing else uses.</summary>
    /// <param name="from">A window that reaches past the last point goes on with the first.</param>
    internal void MoveWindow(ContactStructure whole, int from)
    {
        int[] points = [.. Enumerable.Range(from, Points).Select(point => point % whole.Contacts)];
        Compliance = from + Points <= whole.Contacts ? whole.Compliance.Window(from, Points) : whole.Among(points);
        CoarseCompliance?.Follow(Compliance);
        for (int i = 0; i < Points; i++)
            _diagonal[i] = whole._diagonal[points[i]];
    }

    /// <summary>A copy of the rows and columns of M that belong to some points.</summary>
    [MethodImpl(Simd.Hot)]
    internal GuardedMatrix Among(int[] points)
    {
        var compliance = new GuardedMatrix(points.Length);
        double[] values = new double[points.Length];
        for (int row = 0; row < points.Length; row++)
        {
            Compliance.Gather(points[row], points, values);
            compliance.SetRow(row, values);
        }

        return compliance;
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
