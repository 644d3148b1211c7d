using FixtureMesh.Mechanics.Algebra;

namespace FixtureMesh.Mechanics.Contact.Steady;

/// <summary>
/// Lawson and Hanson's method on a <see cref="TouchingFactor"/>, one point at a time. It takes over where
/// <see cref="ActiveSetSolver"/>'s updates lose too many digits: a shim of 0.1 mm between thick plates, or a stiff
/// fastener on soft parts, gives M_AA a condition number of 1e10 or more.
/// </summary>
internal sealed class SteadySolver(ContactStructure structure)
{
    private const int MostRefinements = 4;

    /// <summary>A point that rounding keeps out of A may penetrate by so many tolerances.</summary>
    private const double MostStuckDepth = 10;

    /// <summary>In mm. A gap whose rounding is coarser than this is no answer.</summary>
    private const double MostRounding = 1e-4;

    private readonly TouchingFactor _factor = new(structure);
    private readonly double[] _free = new double[structure.Length], _gaps = new double[structure.Length];
    private readonly double[] _closing = new double[structure.Points], _feasible = new double[structure.Points];
    private double[] _tolerances = [];

    public ReadOnlySpan<double> Gaps => _gaps;

    /// <summary>By row.</summary>
    public ReadOnlySpan<double> Forces => _closing;

    private IEnumerable<int> Rows => _factor.Points.Concat(Enumerable.Range(structure.Contacts, structure.Motions));

    /// <summary>Closes the gap at just these points. Returns false if rounding keeps it open.</summary>
    public bool TryClose(ContactCondition condition, int sample, PointLoads loads, ReadOnlySpan<int> touching) =>
        Begin(condition, sample, loads, touching) && Close();

    /// <summary>Returns the touching points of the solution, or null if rounding hides them.</summary>
    /// <param name="guess">Any points to begin with.</param>
    public int[]? Solve(ContactCondition condition, int sample, PointLoads loads, ReadOnlySpan<int> guess)
    {
        _ = Begin(condition, sample, loads, guess);
        Array.Clear(_feasible);
        HashSet<int> stuck = [];
        bool isClosed = ReleasePullingPoints();
        for (int round = 0; round < 100 + 10 * structure.Points; round++)
        {
            if (Deepest(stuck) is not int point)
                return isClosed && stuck.All(IsShallow) ? [.. _factor.Points] : null;
            if (_factor.TryAdd(point))
                isClosed = ReleasePullingPoints();

            // In exact arithmetic, a point that has just come into contact stays there.
            if (_factor.Points is [.., int last] && last == point)
                stuck.Clear();
            else
                stuck.Add(point);
        }

        return null;
    }

    private bool IsShallow(int point) => _gaps[point] >= -MostStuckDepth * _tolerances[point];

    /// <summary>Returns whether every point could be taken into the factor.</summary>
    private bool Begin(ContactCondition condition, int sample, PointLoads loads, ReadOnlySpan<int> touching)
    {
        _tolerances = condition.Tolerances.ToArray();
        condition.FormFreeGaps(sample, loads, _free);
        _factor.Clear();
        bool areAllTaken = true;
        foreach (int point in touching)
            areAllTaken &= point >= structure.Contacts || _factor.TryAdd(point);
        return areAllTaken;
    }

    private int? Deepest(HashSet<int> stuck)
    {
        HashSet<int> taken = [.. _factor.Points, .. stuck];
        int? deepest = null;
        for (int point = 0; point < structure.Contacts; point++)
        {
            bool penetrates = _gaps[point] < -_tolerances[point] && !taken.Contains(point);
            if (penetrates && (deepest is null || _gaps[point] < _gaps[deepest.Value]))
                deepest = point;
        }

        return deepest;
    }

    /// <summary>Walks λ to z, releasing points on the way. Returns whether the gap on A is closed at the end.</summary>
    private bool ReleasePullingPoints()
    {
        while (true)
        {
            bool isClosed = Close();
            int[] pulling = [.. _factor.Points.Where(point => _closing[point] < 0)];
            double ReachesZeroAt(int point) => _feasible[point] / (_feasible[point] - _closing[point]);
            double share = pulling.Length > 0 ? pulling.Min(ReachesZeroAt) : 1;
            int[] released = Array.FindAll(pulling, point => !(ReachesZeroAt(point) > share));
            foreach (int point in _factor.Points)
                _feasible[point] = Math.Max(_feasible[point] + share * (_closing[point] - _feasible[point]), 0);
            if (released.Length == 0)
                return isClosed;
            foreach (int point in released)
            {
                _factor.Remove(point);
                _feasible[point] = 0;
            }
        }
    }

    /// <summary>Sets z to the forces that close the gap on A, and forms the gap. A NaN counts as open.</summary>
    private bool Close()
    {
        Checkpoint.Pass();
        int[] rows = [.. Rows];
        Array.Clear(_closing);
        _free.CopyTo(_gaps, 0);
        for (int round = 0; round < MostRefinements; round++)
        {
            _factor.Close(_gaps, _closing);
            _free.CopyTo(_gaps, 0);
            structure.AddRows(_gaps, rows, Array.ConvertAll(rows, row => _closing[row]));
            if (Array.TrueForAll(rows, row => Math.Abs(_gaps[row]) < 0.25 * _tolerances[row]))
                return true;
        }

        // The tolerances allow for the fasteners' forces. Contact forces may be larger, and so may their rounding.
        double RoundingAt(int row) =>
            1e-15 * rows.Sum(other => Math.Abs(structure[row, other] * _closing[other]));
        return Array.TrueForAll(
            rows, row => Math.Abs(_gaps[row]) <= _tolerances[row] + Math.Min(RoundingAt(row), MostRounding));
    }
}
