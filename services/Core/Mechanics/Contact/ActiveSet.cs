using System.Runtime.CompilerServices;
using FixtureMesh.Mechanics.Algebra;

namespace FixtureMesh.Mechanics.Contact;

/// <summary>
/// The touching points during a solve, with the inverse of M_AA in product form:
/// <code>
///   H = H₀ + Σ wₜ vₜ vₜᵀ
///   add j:      u = H M_Aj,  d = M_jj − M_jA u,  v = (−u, 1),  w = 1 / d
///   release a:  v = H eₐ,                                      w = −1 / vₐ
/// </code>
/// H₀ belongs to the starting state and is never copied or changed, so a pivot costs O(k·t) for t updates, not O(k²).
/// Each point holds a slot. A released slot stays empty, and a point that returns takes a new one.
/// </summary>
internal sealed class ActiveSet(ContactStructure structure)
{
    private const int LeastUpdates = 64;
    private const double LeastPivot = 1e-15;

    private readonly CouplingCache _cache = new(structure);
    private readonly AlignedBuffer _updates = new(), _weights = new(), _factors = new();
    private readonly AlignedBuffer _occupied = new(), _coupling = new(), _markedOccupied = new();
    private readonly bool[] _touches = new bool[structure.Points];
    private int[] _points = [];
    private int _updateCount, _mostUpdates, _startLength;
    private (int Slots, int Updates) _marked;

    public ContactState Start { get; private set; } = null!;

    public int Slots { get; private set; }

    /// <summary>The padded length of a vector over the slots in use.</summary>
    public int Length => Simd.RoundUp(Slots);

    /// <summary>The length of a vector over all the slots that this start can come to use.</summary>
    public int Capacity { get; private set; }

    public bool IsFull => _updateCount == _mostUpdates;

    public bool IsMostlyFull => 3 * _updateCount > 2 * _mostUpdates;

    /// <summary>The point in each slot, empty ones too.</summary>
    public ReadOnlySpan<int> Points => _points.AsSpan(0, Slots);

    /// <summary>A row for each vₜ.</summary>
    private Block Updates
    {
        [MethodImpl(Simd.Inline)]
        get => new(_updates.Span, Capacity);
    }

    public bool IsOccupied(int slot) => _occupied.Span[slot] != 0;

    public bool Touches(int point) => _touches[point];

    /// <summary>The slot of a touching point. One that has returned holds the last of its slots.</summary>
    public int SlotOf(int point) => Points.LastIndexOf(point);

    [MethodImpl(Simd.Hot)]
    public void Begin(ContactState start)
    {
        foreach (int point in Points)
            _touches[point] = false;
        (Start, Slots, _updateCount) = (start, start.Count, 0);
        _cache.Follow(start);
        _startLength = Length;
        _mostUpdates = Math.Max(LeastUpdates, start.Inverse.AffordableUpdates);
        Capacity = Simd.RoundUp(Slots + _mostUpdates);
        MakeRoom();

        Span<double> occupied = _occupied.Span;
        ReadOnlySpan<int> touching = start.Touching;
        Simd.Clear(occupied, Capacity);
        for (int slot = 0; slot < touching.Length; slot++)
        {
            _points[slot] = touching[slot];
            _touches[touching[slot]] = true;
            occupied[slot] = 1;
        }
    }

    /// <summary>Remembers the present set, until the next <see cref="Begin"/>.</summary>
    public void Mark()
    {
        _marked = (Slots, _updateCount);
        _markedOccupied.Reserve(Capacity);
        Simd.Copy(_markedOccupied.Span, _occupied.Span, Capacity);
    }

    /// <summary>Forgets the updates since then.</summary>
    [MethodImpl(Simd.Hot)]
    public void Rewind()
    {
        foreach (int point in Points)
            _touches[point] = false;
        (Slots, _updateCount) = _marked;
        Simd.Copy(_occupied.Span, _markedOccupied.Span, Capacity);
        ReadOnlySpan<double> occupied = _occupied.Span;
        for (int slot = 0; slot < Slots; slot++)
            _touches[_points[slot]] |= occupied[slot] != 0;
    }

    /// <inheritdoc cref="CouplingCache.Expect"/>
    [MethodImpl(Simd.Inline)]
    public void Expect(ReadOnlySpan<int> points) => _cache.Expect(points);

    /// <summary>Sets u = H M_Aj: the contact forces that a unit closing force at the point calls up.</summary>
    [MethodImpl(Simd.Hot)]
    public void React(int point, Span<double> u)
    {
        Simd.Copy(u, _cache.Reaction(point), _startLength, Length);
        if (_updateCount > 0)
            ApplyUpdates(Couple(point), u);
    }

    /// <summary>Returns M_Aj over all slots, empty ones too, and keeps it for <see cref="Add"/>.</summary>
    [MethodImpl(Simd.Hot)]
    public ReadOnlySpan<double> Couple(int point)
    {
        Span<double> coupling = _coupling.Span;
        Simd.Copy(coupling, _cache.Coupling(point), _startLength, Simd.RoundUp(Slots + 1));
        structure.Gather(point, Points[Start.Count..], coupling[Start.Count..]);
        return coupling;
    }

    /// <summary>
    /// Adds the point last given to <see cref="Couple"/>. Returns v, or none if d is lost in rounding.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public ReadOnlySpan<double> Add(int point, out double pivot)
    {
        Span<double> v = Updates[_updateCount], coupling = _coupling.Span;
        Simd.Copy(v, _cache.Reaction(point), _startLength, Capacity);
        ApplyUpdates(coupling, v);
        double diagonal = structure.Diagonal[point];
        pivot = diagonal - Simd.Dot(coupling, v, Length);
        if (!(pivot > LeastPivot * diagonal))
            return default;

        Simd.Scale(v, -1, Length);
        v[Slots] = _occupied.Span[Slots] = 1;
        _points[Slots++] = point;
        _touches[point] = true;
        _weights.Span[_updateCount++] = 1 / pivot;
        return v;
    }

    /// <summary>Empties a slot. Returns v, or none if vₐ is lost in rounding.</summary>
    [MethodImpl(Simd.Hot)]
    public ReadOnlySpan<double> Release(int slot)
    {
        Block updates = Updates;
        Span<double> v = updates[_updateCount], factors = _factors.Span[.._updateCount], weights = _weights.Span;
        if (slot < Start.Count)
            Start.Inverse.CopyRow(slot, v[..Capacity]);
        else
            Simd.Clear(v, Capacity);
        for (int t = 0; t < factors.Length; t++)
            factors[t] = weights[t] * updates[t, slot];
        RowKernels.AddRows(v, updates, factors, Length);
        ClearEmptySlots(v);
        if (!(v[slot] > 0))
            return default;
        _occupied.Span[slot] = 0;
        _touches[_points[slot]] = false;
        weights[_updateCount++] = -1 / v[slot];
        return v;
    }

    /// <summary>y += H x.</summary>
    public void AddProduct(ReadOnlySpan<double> x, Span<double> y)
    {
        Start.Inverse.AddProduct(x, y);
        ApplyUpdates(x, y);
    }

    [MethodImpl(Simd.Inline)]
    private void MakeRoom()
    {
        if (_points.Length < Capacity)
            _points = new int[2 * Capacity];
        _updates.Reserve((long)_mostUpdates * Capacity);
        _weights.Reserve(Capacity);
        _factors.Reserve(Capacity);
        _occupied.Reserve(Capacity);
        _coupling.Reserve(Capacity);
    }

    [MethodImpl(Simd.Inline)]
    private void ApplyUpdates(ReadOnlySpan<double> x, Span<double> y)
    {
        RowKernels.AddProjections(y, Updates, _weights.Span[.._updateCount], x, Length, _factors.Span);
        ClearEmptySlots(y);
    }

    /// <summary>The rows of H at empty slots are zero only up to rounding.</summary>
    [MethodImpl(Simd.Inline)]
    private void ClearEmptySlots(Span<double> y) => Simd.Multiply(y, _occupied.Span, Length);
}
