using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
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
internal sealed unsafe class ActiveSet(ContactModel model)
{
    private const int LeastUpdates = 64;
    private const double LeastPivot = 1e-15;

    private readonly CouplingCache _cache = new(model);
    private readonly AlignedBuffer _storage = new();
    private readonly bool[] _touches = new bool[model.Points];
    private ContactState _start = null!;
    private Block _updates;
    private double* _weights, _factors, _occupied, _coupling, _residual;
    private int[] _points = [];
    private int _updateCount, _mostUpdates, _startLength;

    /// <summary>Refines every update against M. It is slower, and holds on matrices too ill-conditioned for the plain form.</summary>
    public bool IsCareful { get; set; }

    public int Slots { get; private set; }

    /// <summary>The padded length of a vector over the slots in use.</summary>
    public int Length => Simd.RoundUp(Slots);

    /// <summary>The length of a vector over all the slots that this start can come to use.</summary>
    public int Capacity { get; private set; }

    public bool IsFull => _updateCount == _mostUpdates;

    /// <summary>The point in each slot, empty ones too.</summary>
    public ReadOnlySpan<int> Points => _points.AsSpan(0, Slots);

    public int PointAt(int slot) => _points[slot];

    public bool IsOccupied(int slot) => _occupied[slot] != 0;

    public bool Touches(int point) => _touches[point];

    [MethodImpl(Simd.Hot)]
    public void Begin(ContactState start)
    {
        for (int slot = 0; slot < Slots; slot++)
            _touches[_points[slot]] = false;
        (_start, Slots, _updateCount) = (start, start.Count, 0);
        _cache.Follow(start);
        _startLength = Length;
        _mostUpdates = Math.Max(LeastUpdates, Slots / 2);
        Capacity = Simd.RoundUp(Slots + _mostUpdates);
        if (_points.Length < Capacity)
            _points = new int[2 * Capacity];
        _storage.Reserve((_mostUpdates + 5L) * Capacity);
        var rows = new Block(_storage.Start, Capacity);
        _weights = rows[0];
        _factors = rows[1];
        _occupied = rows[2];
        _coupling = rows[3];
        _residual = rows[4];
        _updates = rows.At(5, 0);
        Simd.Clear(_occupied, Capacity);
        ReadOnlySpan<int> touching = start.Touching;
        for (int slot = 0; slot < touching.Length; slot++)
        {
            _touches[_points[slot] = touching[slot]] = true;
            _occupied[slot] = 1;
        }
    }

    /// <summary>Sets u = H M_Aj: the contact forces that a unit closing force at the point calls up.</summary>
    [MethodImpl(Simd.Hot)]
    public void React(int point, double* u)
    {
        Simd.Copy(u, _cache.Reaction(point), _startLength, Length);
        if (_updateCount > 0)
            ApplyUpdates(Couple(point), u);
    }

    /// <summary>Returns M_Aj over all slots, empty ones too, and keeps it for <see cref="Add"/>.</summary>
    [MethodImpl(Simd.Hot)]
    public double* Couple(int point)
    {
        Simd.Copy(_coupling, _cache.Coupling(point), _startLength, Simd.RoundUp(Slots + 1));
        double* row = model.Compliance[point], coupling = _coupling;
        ReadOnlySpan<int> points = Points;
        for (int slot = _start.Count; slot < points.Length; slot++)
            coupling[slot] = row[points[slot]];
        return coupling;
    }

    /// <summary>Adds the point last given to <see cref="Couple"/>. Returns v, or null if d is lost in rounding.</summary>
    [MethodImpl(Simd.Hot)]
    public double* Add(int point, out double pivot)
    {
        double* v = _updates[_updateCount];
        Simd.Copy(v, _cache.Reaction(point), _startLength, Capacity);
        ApplyUpdates(_coupling, v);
        if (IsCareful)
            Refine(_coupling, v);
        double diagonal = model.Compliance[point][point];
        pivot = diagonal - Simd.Dot(_coupling, v, Length);
        if (!(pivot > LeastPivot * diagonal))
            return null;

        Simd.Scale(v, -1, Length);
        v[Slots] = _occupied[Slots] = 1;
        _points[Slots++] = point;
        _touches[point] = true;
        _weights[_updateCount++] = 1 / pivot;
        return v;
    }

    /// <summary>Empties a slot. Returns v, or null if vₐ is lost in rounding.</summary>
    [MethodImpl(Simd.Hot)]
    public double* Release(int slot)
    {
        double* v = _updates[_updateCount];
        Simd.Copy(v, _start.Inverse[slot], slot < _start.Count ? _startLength : 0, Capacity);
        for (int t = 0; t < _updateCount; t++)
            _factors[t] = _weights[t] * _updates[t][slot];
        AddUpdates(v);
        if (IsCareful)
        {
            Simd.Clear(_coupling, Length);
            _coupling[slot] = 1;
            Refine(_coupling, v);
        }

        if (!(v[slot] > 0))
            return null;
        _occupied[slot] = 0;
        _touches[_points[slot]] = false;
        _weights[_updateCount++] = -1 / v[slot];
        return v;
    }

    /// <summary>y += H x.</summary>
    public void AddProduct(double* x, double* y)
    {
        Simd.AddRows(y, _start.Inverse, x, _start.Count, _startLength);
        ApplyUpdates(x, y);
    }

    [MethodImpl(Simd.Hot)]
    private void ApplyUpdates(double* x, double* y)
    {
        (int length, int count, Block updates) = (Length, _updateCount, _updates);
        double* factors = _factors, weights = _weights;
        for (int t = 0; t < count; t++)
            factors[t] = weights[t] * Simd.Dot(updates[t], x, length);
        AddUpdates(y);
    }

    // The rows of H at empty slots are zero only up to rounding, so they are cleared outright.
    [MethodImpl(Simd.Inline)]
    private void AddUpdates(double* y)
    {
        int length = Length;
        Simd.AddRows(y, _updates, _factors, _updateCount, length);
        for (int i = 0; i < length; i += Simd.Width)
            (Simd.Load(y + i) * Simd.Load(_occupied + i)).Store(y + i);
    }

    /// <summary>Iterative refinement of M_AA x = b.</summary>
    private void Refine(double* b, double* x)
    {
        for (int round = 0; round < 3; round++)
        {
            Simd.Clear(_residual, Length);
            for (int slot = 0; slot < Slots; slot++)
            {
                double* row = model.Compliance[_points[slot]];
                double rest = b[slot];
                for (int other = 0; other < Slots; other++)
                    rest = Math.FusedMultiplyAdd(-row[_points[other]], x[other], rest);
                _residual[slot] = rest * _occupied[slot];
            }

            AddProduct(_residual, x);
        }
    }
}
