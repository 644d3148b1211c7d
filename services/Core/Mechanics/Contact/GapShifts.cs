using FixtureMesh.Mechanics.Algebra;

namespace FixtureMesh.Mechanics.Contact;

/// <summary>Changes of g that are no closing forces: springs' rest lengths, and what one drill opens.</summary>
internal sealed class GapShifts
{
    private readonly Dictionary<int, double> _rests = [];
    private (DrillOpenings Openings, int Hole, double Thrust)? _drill, _foot;

    public bool IsEmpty { get; private set; } = true;

    public bool HasDrill => _drill is not null;

    public void Clear()
    {
        _rests.Clear();
        (_drill, _foot, IsEmpty) = (null, null, true);
    }

    public void Lengthen(int spring, double length) =>
        (_rests[spring], IsEmpty) = (_rests.GetValueOrDefault(spring) + length, false);

    public void Drill(DrillOpenings openings, int hole, double thrust) =>
        (_drill, IsEmpty) = ((openings, hole, thrust), false);

    /// <summary>Adds a pressure foot to the drill.</summary>
    public void Press(DrillOpenings pressings, int hole, double force) => _foot = (pressings, hole, force);

    public void Add(GapShifts other)
    {
        foreach ((int spring, double length) in other._rests)
            Lengthen(spring, length);
        if (other._drill is var (openings, hole, thrust))
            Drill(openings, hole, thrust);
        _foot = other._foot ?? _foot;
    }

    public double At(int row)
    {
        double opening = _drill is var (openings, hole, thrust) ? thrust * openings[hole][row] : 0;
        if (_foot is var (pressings, pressed, force))
            opening += force * pressings[pressed][row];
        return _rests.Count > 0 ? opening + _rests.GetValueOrDefault(row) : opening;
    }

    /// <summary>Shifts the gaps of the rows in a span, whose ends are multiples of the vector width.</summary>
    public void AddTo(Span<double> gaps, int from, int to)
    {
        if (_drill is var (openings, hole, thrust))
            Simd.AddScaled(gaps[from..], thrust, openings[hole][from..], to - from);
        if (_foot is var (pressings, pressed, force))
            Simd.AddScaled(gaps[from..], force, pressings[pressed][from..], to - from);
        foreach ((int spring, double length) in _rests)
        {
            if (spring >= from && spring < to)
                gaps[spring] += length;
        }
    }
}
