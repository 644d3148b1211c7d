using System.Runtime.CompilerServices;
using FixtureMesh.Mechanics.Algebra;

namespace FixtureMesh.Mechanics.Hierarchy;

/// <summary>
/// A = W Wᵀ for the terms of a <see cref="HierarchicalMatrix"/> among some positions, in a form that is hierarchical
/// too (Ambikasaran, O'Neil and Singh, "Fast symmetric factorization of hierarchical matrices", 2014). With the two
/// halves factored as W₁ and W₂, their coupling L Rᵀ becomes W₁⁻¹L (W₂⁻¹R)ᵀ = P Qᵀ, with orthonormal Q. Then
/// <code>
///   W = ⎡W₁    ⎤ ⎡ I           0        ⎤,   TᵀT = I − PᵀP
///       ⎣    W₂⎦ ⎣Q Pᵀ  I + Q (Tᵀ − I) Qᵀ⎦
/// </code>
/// </summary>
internal abstract class HierarchicalFactor(int from, int count)
{
    /// <summary>Up to this many rows are factored as a dense matrix, even if they lie in several leaves.</summary>
    private const int MostDenseRows = 96;

    /// <summary>What is left out of P Qᵀ. Its terms are at most 1.</summary>
    private const double Negligible = 1e-13;

    private int From => from;

    private int Count => count;

    public abstract long Bytes { get; }

    /// <summary>Null if a pivot is not above <paramref name="leastPivot"/> times its diagonal term.</summary>
    /// <param name="positions">In ascending order. The factor's rows are numbered as they are.</param>
    /// <param name="shift">Is added to the diagonal.</param>
    public static HierarchicalFactor? Of(
        HierarchicalMatrix matrix, int[] positions, double leastPivot, double shift = 0) =>
        new Builder(matrix, positions, leastPivot, shift).Factor(0, positions.Length);

    /// <summary>X ← W⁻¹X.</summary>
    public void Forward(Panel x) => Forward(x.Values, x.Columns);

    /// <summary>X ← W⁻ᵀX.</summary>
    public void Backward(Panel x) => Backward(x.Values, x.Columns);

    /// <param name="x">Begins at this factor's first row.</param>
    private protected abstract void ForwardLoaded(Block x, int columns);

    private protected abstract void BackwardLoaded(Block x, int columns);

    [MethodImpl(Simd.Hot)]
    private void Forward(Block x, int columns)
    {
        if (IsLoaded(x))
            ForwardLoaded(x, columns);
    }

    [MethodImpl(Simd.Hot)]
    private void Backward(Block x, int columns)
    {
        if (IsLoaded(x))
            BackwardLoaded(x, columns);
    }

    /// <summary>Where the couplings fade, a local load leaves most stretches at zero.</summary>
    private bool IsLoaded(Block x) => x.Extent(count, x.Stride).ContainsAnyExcept(0.0);

    private sealed class Dense(int from, Panel factor) : HierarchicalFactor(from, factor.Rows)
    {
        public override long Bytes => factor.Bytes;

        private protected override void ForwardLoaded(Block x, int columns) => Triangle.Forward(factor, x, x.Stride);

        private protected override void BackwardLoaded(Block x, int columns) => Triangle.Backward(factor, x, x.Stride);
    }

    /// <param name="p">By the rows of the first half.</param>
    /// <param name="q">By the rows of the second half.</param>
    private sealed class Halves(HierarchicalFactor first, HierarchicalFactor second, Modes p, Modes q, Panel t)
        : HierarchicalFactor(first.From, first.Count + second.Count)
    {
        public override long Bytes { get; } = first.Bytes + second.Bytes + p.Terms.Bytes + q.Terms.Bytes + t.Bytes;

        /// <summary>X₂ += Q (T⁻ᵀ (QᵀX₂ − PᵀX₁) − QᵀX₂), after each half's own step.</summary>
        [MethodImpl(Simd.Hot)]
        private protected override void ForwardLoaded(Block x, int columns)
        {
            Block later = x.At(first.Count, 0);
            first.Forward(x, columns);
            second.Forward(later, columns);
            Panel own = q.Project(later, columns), change = own.CopyOfRows(0, own.Rows);
            change.Add(-1, p.Project(x, columns));
            Triangle.Forward(t, change.Values, change.Width);
            change.Add(-1, own);
            q.AddTimes(later, 1, change);
        }

        /// <summary>With S = T⁻¹QᵀX₂: X₁ −= P S and X₂ += Q (S − QᵀX₂), before each half's own step.</summary>
        [MethodImpl(Simd.Hot)]
        private protected override void BackwardLoaded(Block x, int columns)
        {
            Block later = x.At(first.Count, 0);
            Panel own = q.Project(later, columns), solved = own.CopyOfRows(0, own.Rows);
            Triangle.Backward(t, solved.Values, solved.Width);
            p.AddTimes(x, -1, solved);
            solved.Add(-1, own);
            q.AddTimes(later, 1, solved);
            first.Backward(x, columns);
            second.Backward(later, columns);
        }
    }

    private sealed class Builder(HierarchicalMatrix matrix, int[] positions, double leastPivot, double shift)
    {
        public HierarchicalFactor? Factor(int from, int to)
        {
            Checkpoint.Pass();
            Partition partition = matrix.Partition;
            if (to - from <= MostDenseRows || partition.LeafAt(positions[from]) == partition.LeafAt(positions[to - 1]))
                return FactorDense(from, to);
            int stretch = partition.StretchOver(partition.LeafAt(positions[from]), partition.LeafAt(positions[to - 1]));
            int split = Positions.CountBelow(positions, partition.PositionsOf(2 * stretch).To);
            return Factor(from, split) is { } first && Factor(split, to) is { } second
                ? Join(first, second, matrix.Couplings[stretch])
                : null;
        }

        private Dense? FactorDense(int from, int to)
        {
            var terms = new Panel(to - from, to - from);
            matrix.FillAmong(positions.AsSpan(from..to), terms.Values);
            double[] floors = new double[terms.Rows];
            for (int row = 0; row < terms.Rows; row++)
                floors[row] = leastPivot * Math.Abs(terms[row][row] += shift);
            return Triangle.TryFactor(terms, floors) ? new Dense(from, terms) : null;
        }

        private Halves? Join(HierarchicalFactor first, HierarchicalFactor second, Coupling coupling)
        {
            (Modes left, Modes right) = (Whitened(coupling.Left, first), Whitened(coupling.Right, second));

            // Few of the modes pass from touching point to touching point. A skeleton of the product's rows finds them.
            var skeleton = Skeleton.OfProduct(right.Terms, left.Terms, Negligible);

            // The skeleton's weights are well conditioned, so their Cholesky factor makes them orthonormal.
            Panel weights = skeleton.Weights().Terms, root = weights.TransposeTimes(weights), q = weights.Transposed();
            if (!Triangle.TryFactor(root, new double[root.Rows]))
                return null;
            Triangle.Forward(root, q.Values, q.Width);
            Panel p = left.Terms.Times(root.Times(right.Terms.CopyOfRows(skeleton.Rows)).Transposed());

            var t = new Panel(root.Rows, root.Rows);
            t.Add(-1, p.TransposeTimes(p));
            for (int mode = 0; mode < t.Rows; mode++)
                t[mode][mode] += 1;
            if (!Triangle.TryFactor(t, [.. Enumerable.Repeat(leastPivot, t.Rows)]))
                return null;
            var orthonormal = new Modes(right.From + skeleton.Shares.From, q.Transposed());
            return new Halves(first, second, Modes.Trimmed(left.From, p, Negligible), orthonormal, t);
        }

        /// <summary>W⁻¹ times the modes, by the rows of that half.</summary>
        private Modes Whitened(Modes modes, HierarchicalFactor half)
        {
            Modes chosen = modes.Among(positions.AsSpan(half.From, half.Count));
            var x = new Panel(half.Count, chosen.Terms.Columns);
            chosen.Terms.Values[0].CopyTo(x.Values[chosen.From]);
            half.Forward(x);
            return Modes.Trimmed(0, x, negligible: 0);
        }
    }
}
