using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Mechanics.Joints;

namespace FixtureMesh.Mechanics.Contact;

/// <summary>
/// M of r = g + M (λ − f), and all that is derived from M alone. It is large, and serves any number of
/// <see cref="ContactCondition"/>s on any number of threads.
/// </summary>
public abstract class ContactStructure
{
    /// <summary>A load reaches as far as its deflection exceeds this fraction of the deflection under it.</summary>
    private protected const double ReachFraction = 0.03;

    /// <summary>
    /// A gap is a difference of free deflections, and cannot be known better than this share of them.
    /// </summary>
    private protected const double Rounding = 1e-14;

    /// <param name="points">The rows of M.</param>
    /// <param name="motions">So many of its last rows balance loose parts.</param>
    private protected ContactStructure(int points, int motions) =>
        (Points, Motions, Length, Diagonal) = (points, motions, SquareMatrix.Padded(points), new double[points]);

    public int Points { get; }

    /// <summary>The last rows, which are always in the touching set, and whose unknowns take either sign.</summary>
    internal int Motions { get; }

    /// <summary>The rows before those.</summary>
    internal int Contacts => Points - Motions;

    /// <summary>The length of a vector over the points, with its padding of zeros.</summary>
    internal int Length { get; }

    /// <summary>About how far a unit of each row's unknown moves the gaps.</summary>
    internal double[] Diagonal { get; }

    internal CoarseMatrix? CoarseCompliance { get; private protected init; }

    /// <summary>The most sweeps that a <see cref="ContactGuess"/> is worth, beside a second inverse.</summary>
    internal abstract int SweepsOfAGuess { get; }

    /// <summary>M⁻¹, worked out on first use. Null where it would cost too much, or cannot be trusted.</summary>
    internal virtual SquareMatrix? Stiffness => null;

    internal abstract double this[int row, int column] { get; }

    /// <summary>Sets target[i] to the term in column columns[i] of a row.</summary>
    internal abstract void Gather(int row, ReadOnlySpan<int> columns, Span<double> target);

    /// <summary>
    /// The same terms, read from the rows of the touching points, which are in the processor's cache.
    /// </summary>
    internal virtual void GatherColumn(int column, ReadOnlySpan<int> touching, Span<double> target) =>
        Gather(column, touching, target);

    /// <summary>Adds the gaps that forces at some points open, from one point on.</summary>
    internal abstract void AddRows(
        Span<double> gaps, ReadOnlySpan<int> points, ReadOnlySpan<double> forces, int from = 0);

    /// <summary>Closes all the gaps by what forces at some points pull together.</summary>
    internal abstract void SubtractRows(Span<double> gaps, ReadOnlySpan<int> points, ReadOnlySpan<double> forces);

    /// <summary>The rows and columns of M that belong to some contacts.</summary>
    /// <param name="spare">A matrix of that size, which may be filled and returned.</param>
    internal abstract GuardedMatrix Among(int[] points, GuardedMatrix? spare = null);

    /// <summary>The same for a run of contacts. One that reaches past the last goes on with the first.</summary>
    internal virtual GuardedMatrix Window(int[] points, GuardedMatrix spare) => Among(points, spare);

    /// <summary>A run of contacts that holds all those whose forces move a window.</summary>
    internal virtual (int From, int To) PointsThatMove(int from, int to) => (0, Contacts);

    internal abstract TouchingInverse NewInverse();

    /// <summary>
    /// Widens each point's tolerance by the rounding of the fasteners' deflections there, so that a soft corner loosens
    /// nothing at a stiff one.
    /// </summary>
    /// <returns>By hole, the span of points that its fastener moves noticeably.</returns>
    internal abstract (int From, int To)[] AllowFor(JointShape shape, Span<double> tolerances);

    private protected static (int From, int To) InWholeTiles(int from, int to) =>
        (from / MatrixProduct.TileColumns * MatrixProduct.TileColumns, Simd.RoundUp(to, MatrixProduct.TileColumns));

    private protected void ReadDiagonal()
    {
        for (int point = 0; point < Points; point++)
            Diagonal[point] = point < Contacts ? this[point, point] : 1;
    }
}
