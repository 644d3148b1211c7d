using System.Runtime.CompilerServices;
using FixtureMesh.Mechanics.Algebra;

namespace FixtureMesh.Mechanics.Contact;

/// <summary>
/// For one <see cref="ContactState"/>, keeps m = M_Aj and H m of the points j that were asked for. Candidates around
/// one layout bring the same few points into contact again and again, and H m is the only k² step of a pivot.
/// </summary>
internal sealed unsafe class CouplingCache(ContactModel model)
{
    private const int MostValues = 1 << 22;

    private readonly AlignedBuffer _entries = new();
    private readonly int[] _entryOf = new int[model.Points], _pointOf = new int[model.Points];
    private readonly bool[] _isSolved = new bool[model.Points];
    private ContactState _state = null!;
    private long _version;
    private int _count, _capacity, _length;

    public void Follow(ContactState state)
    {
        if (state == _state && state.Version == _version)
            return;
        (_state, _version, _count, _length) = (state, state.Version, 0, Simd.RoundUp(state.Count));
        _capacity = Math.Clamp(MostValues / Math.Max(2 * _length, 1), 1, model.Points);
        _entries.Reserve(2L * _capacity * _length);
    }

    /// <summary>Returns m. It is valid until another point is asked for.</summary>
    [MethodImpl(Simd.Hot)]
    public double* Coupling(int point)
    {
        int entry = _entryOf[point];
        if (entry < _count && _pointOf[entry] == point)
            return _entries.Start + 2 * entry * _length;

        if (_count == _capacity)
            _count = 0;
        entry = _entryOf[point] = _count++;
        (_pointOf[entry], _isSolved[entry]) = (point, false);
        double* coupling = _entries.Start + 2 * entry * _length, row = model.Compliance[point];
        ReadOnlySpan<int> touching = _state.Touching;
        if (_length > 0)
            Simd.Clear(coupling + _length - Simd.Width, Simd.Width);
        for (int a = 0; a < touching.Length; a++)
            coupling[a] = row[touching[a]];
        return coupling;
    }

    /// <summary>Returns H m: the contact forces that a unit closing force at the point calls up.</summary>
    [MethodImpl(Simd.Hot)]
    public double* Reaction(int point)
    {
        double* coupling = Coupling(point), reaction = coupling + _length;
        if (!_isSolved[_entryOf[point]])
        {
            Simd.Clear(reaction, _length);
            Simd.AddRows(reaction, _state.Inverse, coupling, _state.Count, _length);
            _isSolved[_entryOf[point]] = true;
        }

        return reaction;
    }
}
