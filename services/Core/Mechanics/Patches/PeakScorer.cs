using System.Runtime.CompilerServices;
using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Mechanics.Contact;
using FixtureMesh.Mechanics.Scoring;

namespace FixtureMesh.Mechanics.Patches;

/// <summary>
/// Scores a patch's layouts for a walk that seeks the lowest peak. Only a few of the samples ever have that peak, so it
/// solves just those that have had it before. The others are solved only to confirm a layout that looks to be the best.
/// </summary>
internal sealed class PeakScorer(ContactCondition patch, Criterion criterion) : IPatchScorer
{
    private readonly PatchSolver _solver = new(patch, criterion);

    /// <summary>The sample that sank the last layout goes first.</summary>
    private readonly List<int> _watched = [];

    private readonly List<int> _others = [.. Enumerable.Range(0, patch.Shape.Samples)];
    private readonly double[] _lastPeaks = new double[patch.Shape.Samples];

    public ContactCondition Patch => patch;

    public int Solves => _solver.Solves;

    public Energy Begin(Layout layout, double floor)
    {
        _solver.Here = layout;
        if (_others.Count > 1)
            _others.ForEach(sample => Solve(layout, sample));
        Watch(_others.MaxBy(sample => _lastPeaks[sample]));
        return Score(layout, double.PositiveInfinity, floor);
    }

    public void StandAt(Layout layout, Energy energy) => _solver.Here = layout;

    [MethodImpl(Simd.Hot)]
    public Energy Score(Layout layout, double limit, double floor)
    {
        Tally sum = default;
        for (int place = 0; place < _watched.Count; place++)
        {
            int sample = _watched[place];
            sum += _solver.Solve(layout, sample);
            if (TotalOf(sum) <= limit || place == _watched.Count - 1)
                continue;
            _watched.RemoveAt(place);
            _watched.Insert(0, sample);
            return new Energy(TotalOf(sum), null);
        }

        return new Energy(TotalOf(sum), [], PeakOf(sum));
    }

    public bool Confirms(Layout layout, Energy energy)
    {
        foreach (int sample in _others.OrderByDescending(sample => _lastPeaks[sample]))
        {
            if (Solve(layout, sample) <= energy.Peak)
                continue;
            Watch(sample);
            return false;
        }

        return true;
    }

    private void Watch(int sample)
    {
        _others.Remove(sample);
        _watched.Insert(0, sample);
    }

    private double Solve(Layout layout, int sample) => _lastPeaks[sample] = PeakOf(_solver.Solve(layout, sample));

    private double PeakOf(Tally tally) => tally.Totals[Measure.MaxGap] * tally.Penalty(criterion);

    private double TotalOf(Tally tally) => tally.Smooth * tally.Penalty(criterion);
}
