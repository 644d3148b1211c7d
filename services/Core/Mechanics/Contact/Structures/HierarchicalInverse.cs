using System.Runtime.CompilerServices;
using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Mechanics.Hierarchy;
using FixtureMesh.Mechanics.LooseParts;

namespace FixtureMesh.Mechanics.Contact.Structures;

/// <summary>
/// Applies H by solving with a <see cref="HierarchicalFactor"/> W of the contacts. The rigid motions border it as in
/// <see cref="BalanceRows"/>: with Y = W⁻¹R, they are a = S⁻¹ (YᵀW⁻¹b − c), and the forces W⁻ᵀ(W⁻¹b − Y a).
/// </summary>
internal sealed class HierarchicalInverse(HierarchicalStructure structure) : TouchingInverse
{
    /// <summary>
    /// H's diagonal is estimated with so many random loads. The odds of a miss by this factor are 1 in 10¹⁰.
    /// </summary>
    private const int Probes = 16, Safety = 40;

    private const int Lanes = Simd.Width, KeptGroups = 8;

    private readonly MotionStiffness _stiffness = new(structure.Motions);
    private readonly Panel?[] _keptRows = new Panel?[KeptGroups];
    private readonly int[] _firstKept = new int[KeptGroups];
    private HierarchicalFactor _factor = null!;

    /// <summary>
    /// The factor's rows are in order along the joint, springs too. Those of the motions follow them.
    /// </summary>
    private int[] _rowOfSlot = [];

    private Modes _balance = null!;
    private double[]? _diagonalBounds;
    private Panel _work = new(0, Lanes);

    public override long Bytes => _factor.Bytes + (1 + KeptGroups) * _work.Bytes;

    public override int AffordableUpdates => Math.Min(Contacts / 2, 256);

    public override int ProductsAtOnce => Lanes;

    private int Contacts => _rowOfSlot.Length - structure.Motions;

    public override bool Invert(ReadOnlySpan<int> touching, SquareMatrix scratch)
    {
        Partition partition = structure.Compliance.Partition;
        int[] positions = [.. touching[..^structure.Motions].ToArray().Select(row => partition.PositionOf[row])];
        int[] slots = [.. Enumerable.Range(0, touching.Length)];
        positions.AsSpan().Sort(slots.AsSpan(0, positions.Length));
        (_rowOfSlot, _diagonalBounds, _work) = (new int[slots.Length], null, new Panel(slots.Length, Lanes));
        foreach ((int row, int slot) in slots.Index())
            _rowOfSlot[slot] = row;
        Array.Fill(_firstKept, -1);
        if (HierarchicalFactor.Of(structure.Compliance, positions, LeastPivot) is not { } factor)
            return false;
        _factor = factor;
        if (structure.Motions > 0)
            Border(Array.ConvertAll(positions, position => partition.Order[position]));
        return true;
    }

    public override void AddProduct(ReadOnlySpan<double> x, Span<double> y)
    {
        _work.Values[0].Clear();
        Put(x, lane: 0);
        Solve();
        AddLane(_work, 0, y);
    }

    public override void AddProducts(Block pairs, ReadOnlySpan<int> rows)
    {
        _work.Values[0].Clear();
        for (int lane = 0; lane < rows.Length; lane++)
            Put(pairs[rows[lane]], lane);
        Solve();
        for (int lane = 0; lane < rows.Length; lane++)
            AddLane(_work, lane, pairs[rows[lane]][(pairs.Stride / 2)..]);
    }

    /// <summary>
    /// Neighbours are mostly released together, so their rows are solved for together, and kept a while.
    /// </summary>
    public override void CopyRow(int slot, Span<double> target)
    {
        (int first, int lane) = (slot / Lanes * Lanes, slot % Lanes);
        int kept = first / Lanes % _keptRows.Length;
        if (_keptRows[kept] is not { } rows || _firstKept[kept] != first)
        {
            _work.Values[0].Clear();
            for (int other = first; other < Math.Min(first + Lanes, _rowOfSlot.Length); other++)
                _work[_rowOfSlot[other]][other - first] = 1;
            Solve();
            rows = _keptRows[kept] is { } spare && spare.Rows == _work.Rows ? spare : new Panel(_work.Rows, Lanes);
            (_keptRows[kept], _firstKept[kept], _work) = (_work, first, rows);
        }

        target.Clear();
        AddLane(_keptRows[kept]!, lane, target);
    }

    /// <summary>
    /// The point would sink by λ / Hₐₐ. Only for the few that a bound leaves in doubt is Hₐₐ solved for.
    /// </summary>
    public override bool WouldSink(int slot, double force, double depth)
    {
        if (force > depth * (_diagonalBounds ??= BoundDiagonal())[slot])
            return true;
        double[] row = new double[_rowOfSlot.Length];
        CopyRow(slot, row);
        return force / row[slot] > depth;
    }

    /// <summary>
    /// Under random loads z, the mean square of W⁻ᵀz is the diagonal of H. Rigid motions only lower it.
    /// </summary>
    private double[] BoundDiagonal()
    {
        Panel moved = Panel.Random(Contacts, Probes, seed: 1);
        _factor.Backward(moved);
        return Array.ConvertAll(_rowOfSlot[..Contacts], row => Safety * moved.SquaredNorm(row) / Probes);
    }

    private void Border(int[] rows)
    {
        int[] motions = [.. Enumerable.Range(structure.Contacts, structure.Motions)];
        Panel border =
            Panel.OfColumns([.. motions.Select(motion => Array.ConvertAll(rows, row => structure[motion, row]))]);
        _factor.Forward(border);
        _balance = new Modes(0, border);
        double[][] columns = [.. motions.Select((_, column) => border.Column(column))];
        _stiffness.Factor(motion => -structure[motions[motion], motions[motion]], columns, rows.Length);
    }

    [MethodImpl(Simd.Hot)]
    private void Put(ReadOnlySpan<double> bySlot, int lane)
    {
        Block work = _work.Values;
        for (int slot = 0; slot < _rowOfSlot.Length; slot++)
            work[_rowOfSlot[slot], lane] = bySlot[slot];
    }

    [MethodImpl(Simd.Hot)]
    private void AddLane(Panel solved, int lane, Span<double> bySlot)
    {
        Block work = solved.Values;
        for (int slot = 0; slot < _rowOfSlot.Length; slot++)
            bySlot[slot] += work[_rowOfSlot[slot], lane];
    }

    /// <summary>Multiplies each lane of the work by H. No lane's bits depend on the others.</summary>
    private void Solve()
    {
        _factor.Forward(_work);
        if (structure.Motions > 0)
            Balance();
        _factor.Backward(_work);
    }

    private void Balance()
    {
        Panel motions = _balance.Project(_work.Values, Lanes);
        for (int lane = 0; lane < Lanes; lane++)
        {
            double[] moved =
                [.. motions.Column(lane).Select((pushed, motion) => pushed - _work[Contacts + motion][lane])];
            _stiffness.Solve(moved);
            for (int motion = 0; motion < moved.Length; motion++)
                motions[motion][lane] = _work[Contacts + motion][lane] = moved[motion];
        }

        _balance.AddTimes(_work.Values, -1, motions);
    }
}
