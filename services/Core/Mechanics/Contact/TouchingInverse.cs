using FixtureMesh.Mechanics.Algebra;

namespace FixtureMesh.Mechanics.Contact;

/// <summary>
/// H = (M_AA)⁻¹ for a set A of touching points. Its rows are the slots of a <see cref="ContactState"/>.
/// </summary>
internal abstract class TouchingInverse
{
    private protected const double LeastPivot = 1e-15;

    public abstract long Bytes { get; }

    /// <summary>About as many updates cost as much as a new inverse.</summary>
    public abstract int AffordableUpdates { get; }

    /// <summary>Returns false if M_AA is singular to working precision.</summary>
    /// <param name="touching">In ascending order, and ending with the rows of the rigid motions.</param>
    public abstract bool Invert(ReadOnlySpan<int> touching, SquareMatrix scratch);

    /// <summary>y += H x. y is padded to whole vectors, and x is not.</summary>
    public abstract void AddProduct(ReadOnlySpan<double> x, Span<double> y);

    /// <summary>So many products cost no more than one.</summary>
    public virtual int ProductsAtOnce => 1;

    /// <summary>For up to that many rows of a block: adds H times its first half to its second.</summary>
    public virtual void AddProducts(Block pairs, ReadOnlySpan<int> rows)
    {
        foreach (int row in rows)
            AddProduct(pairs[row], pairs[row][(pairs.Stride / 2)..]);
    }

    /// <summary>Fills the target with a row of H, and then with zeros.</summary>
    public abstract void CopyRow(int slot, Span<double> target);

    /// <summary>
    /// Whether a touching point with this force would sink deeper than so far, if it alone were released.
    /// </summary>
    public abstract bool WouldSink(int slot, double force, double depth);
}
