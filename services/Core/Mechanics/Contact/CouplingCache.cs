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
    private ContactState _state = null!;
    private long _version;
    private int _count, _capacity, _length;

    public void Follow(ContactState state)
    {
        if (state == _state && state.Version == _version)
            return;
        (_state, _version, _count, _length) = (state, state.Version, 0, Simd.RoundUp(state.Count));
        _capacity = Math.Clamp(MostValues / Math.Max(2 * _length, 1), 1, structure.Points);
        _entries.Reserve(2L * _capacity * _length);
    }

    /// <summary>Returns m. It is valid until another point is asked for.</summary>
    [MethodImpl(Simd.Inline)]
    public ReadOnlySpan<double> Coupling(int point) => Entry(Find(point));

    /// <summary>Returns H m: the contact forces that a unit closing force at the point calls up.</summary>
    [MethodImpl(Simd.Hot)]
    public ReadOnlySpan<double> Reaction(int point)
    {
        int entry = Find(point);
        Span<double> coupling = Entry(entry), reaction = coupling[_length..];
        if (!_isSolved[entry])
        {
            Simd.Clear(reaction, _length);
            RowKernels.AddRows(reaction, _state.Inverse, coupling[.._state.Count], _length);
            _isSolved[entry] = true;
        }

        return reaction;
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

        // M is symmetric, and pricing keeps the touching points' rows in the processor's cache.
        structure.Compliance.GatherColumn(point, _state.Touching, coupling);
        return entry;
    }
}
