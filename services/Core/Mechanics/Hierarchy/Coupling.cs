using System.Runtime.CompilerServices;
using FixtureMesh.Mechanics.Algebra;

namespace FixtureMesh.Mechanics.Hierarchy;

/// <summary>The block L Rᵀ between the two halves of a stretch. Its rank is the number of columns of L and R.</summary>
internal sealed record Coupling(Modes Left, Modes Right)
{
    public static Coupling None { get; } = new(new Modes(0, new Panel(0, 0)), new Modes(0, new Panel(0, 0)));

    public int Rank => Left.Terms.Columns;

    public long Bytes => Left.Terms.Bytes + Right.Terms.Bytes;

    /// <summary>The same block with the fewest modes, the strongest first.</summary>
    /// <param name="tolerance">The length that may be left out of any row.</param>
    public Coupling Compressed(double tolerance)
    {
        var skeleton = Skeleton.OfProduct(Left.Terms, Right.Terms, tolerance);
        Panel right = Right.Terms.Times(skeleton.Remainders(Left.Terms).Transposed());
        return new Coupling(
            new Modes(Left.From + skeleton.Shares.From, skeleton.Shares.Terms),
            Modes.Trimmed(Right.From, right, tolerance / 4));
    }

    /// <summary>Y += sign · (L Rᵀ + R Lᵀ) X, with the rows of X and Y by position.</summary>
    public void AddProduct(Panel y, double sign, Panel x)
    {
        Left.AddTimes(y.Values, sign, Right.Project(x.Values, x.Columns));
        Right.AddTimes(y.Values, sign, Left.Project(x.Values, x.Columns));
    }
}

/// <summary>
/// One side of a <see cref="Coupling"/>: a row for each position. Only a run of them is kept, since on a part that is
/// held they fade away from the cut. The others are zero.
/// </summary>
internal sealed class Modes(int from, Panel terms)
{
    public int From => from;

    public int To => from + terms.Rows;

    public Panel Terms => terms;

    /// <summary>Keeps the run of rows that are longer than a bound.</summary>
    public static Modes Trimmed(int from, Panel terms, double negligible)
    {
        (int first, int end) = terms.RowsLongerThan(negligible);
        return new Modes(from + first, end - first == terms.Rows ? terms : terms.CopyOfRows(first, end));
    }

    [MethodImpl(Simd.Inline)]
    public bool Holds(int position) => (uint)(position - from) < terms.Rows;

    [MethodImpl(Simd.Inline)]
    public Span<double> At(int position) => terms[position - from];

    /// <summary>Its rows at some ascending positions, numbered as those are.</summary>
    public Modes Among(ReadOnlySpan<int> positions)
    {
        (int first, int end) = (Positions.CountBelow(positions, From), Positions.CountBelow(positions, To));
        var chosen = new Panel(end - first, terms.Columns);
        for (int row = 0; row < chosen.Rows; row++)
            At(positions[first + row]).CopyTo(chosen[row]);
        return new Modes(first, chosen);
    }

    /// <summary>Its transpose times X.</summary>
    public Panel Project(Block x, int columns)
    {
        var amounts = new Panel(terms.Columns, columns);
        PanelProduct.AddTransposed(
            amounts.Values, 1, terms.Values, x.At(from, 0), terms.Columns, amounts.Width, terms.Rows);
        return amounts;
    }

    public void AddTimes(Block y, double sign, Panel amounts) =>
        PanelProduct.Add(y.At(from, 0), sign, terms.Values, amounts.Values, terms.Rows, amounts.Width, terms.Columns);
}

internal static class Positions
{
    /// <summary>How many of some ascending positions lie before another.</summary>
    [MethodImpl(Simd.Hot)]
    public static int CountBelow(ReadOnlySpan<int> positions, int bound)
    {
        (int low, int high) = (0, positions.Length);
        while (low < high)
        {
            int middle = (low + high) / 2;
            (low, high) = positions[middle] < bound ? (middle + 1, high) : (low, middle);
        }

        return low;
    }
}
