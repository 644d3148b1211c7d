using System.Runtime.CompilerServices;
using FixtureMesh.Mechanics.Algebra;

namespace FixtureMesh.Mechanics.Contact;

/// <summary>
/// For one <see cref="ContactState"/>, keeps m = M_Aj and H m of the points j that were asked for. Candidates around
/// one layout bring the same few points into contact again and again, and H m is the only k² step of a pivot.
/// </summary>
internal sealed class CouplingCache(ContactStructure structure)
{
    private const int MostValues = 1 << 22;

    private readonly AlignedBuffer _entries = new();
    private readonly int[] _entryOf = new int[structure.Points], _pointOf = new int[structure.Points];
    private readonly bool[] _isSolved = new bool[structure.Points];
    private readonly List<int> _expected = [];
    private ContactState _state = null!;
    private long _version;
    private int _count, _capacity, _length, _productsAtOnce;

    public void Follow(ContactState state)
    {
        if (state == _state && state.Version == _version)
            return;
        (_state, _version, _count, _length) = (state, state.Version, 0, Simd.RoundUp(state.Count));
        _capacity = Math.Clamp(MostValues / Math.Max(2 * _length, 1), 1, structure.Points);
        _entries.Reserve(2L * _capacity * _length);
        _productsAtOnce = state.Inverse.ProductsAtOnce;
    }

    /// <summary>Returns m. It is valid until another point is asked for.</summary>
    [MethodImpl(Simd.Inline)]
    public ReadOnlySpan<double> Coupling(int point) => Entry(Find(point));

    /// <summary>Returns H m: the contact forces that a unit closing force at the point calls up.</summary>
    [MethodImpl(Simd.Hot)]
    public ReadOnlySpan<double> Reaction(int point)
    {
        if (_expected.Count > 0 && !IsSolved(point))
            SolveWithExpected(point);
        int entry = Find(point);
        Span<double> coupling = Entry(entry), reaction = coupling[_length..];
        if (!_isSolved[entry])
        {
            Simd.Clear(reaction, _length);
            _state.Inverse.AddProduct(coupling, reaction);
            _isSolved[entry] = true;
        }

        return reaction;
    }

    /// <summary>
    /// Names points whose reactions may be asked for next, the likeliest first. It changes no result.
    /// </summary>
    [MethodImpl(Simd.Inline)]
    public void Expect(ReadOnlySpan<int> points)
    {
        if (_productsAtOnce == 1)
            return;
        _expected.Clear();
        _expected.AddRange(points);
    }

    private bool IsSolved(int point) =>
        _entryOf[point] is int entry && entry < _count && _pointOf[entry] == point && _isSolved[entry];

    private void SolveWithExpected(int point)
    {
        if (_capacity < _productsAtOnce)
            return;
        IEnumerable<int> later = _expected.Skip(_expected.IndexOf(point) + 1).Where(other => !IsSolved(other));
        _count = _count + _productsAtOnce > _capacity ? 0 : _count;
        int[] entries = [.. later.Prepend(point).Take(_productsAtOnce).Select(Find)];
        foreach (int entry in entries)
        {
            Simd.Clear(Entry(entry)[_length..], _length);
            _isSolved[entry] = true;
        }

        _state.Inverse.AddProducts(new Block(_entries.Span, 2 * _length), entries);
    }

    /// <summary>m, and after it H m.</summary>
    [MethodImpl(Simd.Inline)]
    private Span<double> Entry(int entry) => _entries.Span[(2 * entry * _length)..];

    [MethodImpl(Simd.Inline)]
    private int Find(int point)
    {
        int entry = _entryOf[point];
        return entry < _count && _pointOf[entry] == point ? entry : Enter(point);
    }

    [MethodImpl(Simd.Hot)]
    private int Enter(int point)
    {
        if (_count == _capacity)
            _count = 0;
        int entry = _entryOf[point] = _count++;
        (_pointOf[entry], _isSolved[entry]) = (point, false);
        Span<double> coupling = Entry(entry);
        if (_length > 0)
            Simd.Store(coupling, _length - Simd.Width, default);

        structure.GatherColumn(point, _state.Touching, coupling);
        return entry;
    }
}
