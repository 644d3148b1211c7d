using System.Runtime.CompilerServices;
using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Mechanics.Contact;
using FixtureMesh.Mechanics.Scoring;

namespace FixtureMesh.Mechanics.Enumeration;

/// <summary>
/// Sieves a range through one sample after another. <see cref="GapCuts"/> exclude most layouts unsolved. Each solve
/// goes on from the one before, and stops as soon as a <see cref="GapBound"/> puts its layout over the cutoff.
/// The result depends on the scan alone.
/// </summary>
/// <param name="load">The scan's load case. Both bounds are on the gap at rest, so they serve only without one.</param>
internal sealed class RangeScanner(Workspace workspace, RangeScan scan, RangeLoad? load)
{
    private const double Tie = 1e-9;
    private const int LeastLayoutsForCuts = 200;

    private readonly Combinations _combinations = new(scan.Range.Choose, scan.Range.First + scan.Range.Count);
    private readonly ContactCondition _condition = workspace.Condition;
    private readonly PointLoads _change = new();
    private readonly int[] _holes = [.. scan.Range.Holes];

    private int[] _items = new int[scan.Range.Choose], _previous = new int[scan.Range.Choose];
    private double _cutoff = scan.Cutoff;
    private Tally _earlierSamples;
    private long _solves;
    private bool _isCutShort;

    public RangeResult Run()
    {
        List<(long Rank, Tally Tally)>? survivors = null;
        foreach ((int index, int sample) in scan.Samples.Index())
        {
            bool isLast = index == scan.Samples.Count - 1;
            survivors = Sieve(survivors, sample, isLast);
            if (survivors.Count == 0 || (_isCutShort && !isLast))
                return new RangeResult(null, _solves, _isCutShort);
        }

        (long Rank, Tally Tally) best = survivors![^1];
        _combinations.Unrank(best.Rank, _items);
        return new RangeResult((Chosen(), ScoreOf(best.Tally)), _solves, _isCutShort);
    }

    /// <param name="candidates">Null stands for the whole range.</param>
    [MethodImpl(Simd.Hot)]
    private List<(long Rank, Tally Tally)> Sieve(List<(long Rank, Tally Tally)>? candidates, int sample, bool isLast)
    {
        List<(long, Tally)> survivors = [];
        Bound? bound = load is null && _condition.Structure.Stiffness is { } stiffness ? new(this, stiffness) : null;

        // A cut needs weights that lift every point, and a loose part gives way to any such.
        bool isWorthCuts = (candidates?.Count ?? scan.Range.Count) >= LeastLayoutsForCuts
            && _condition.Shape.Motions == 0;
        GapCuts? cuts = isWorthCuts && scan.Criterion.Objective == Objective.MaxGap ? NewCuts(sample) : null;
        bool isWarm = false;
        for (int i = 0; i < (candidates?.Count ?? scan.Range.Count); i++)
        {
            Checkpoint.Pass();
            (long rank, _earlierSamples) = candidates?[i] ?? (scan.Range.First + i, default);
            _combinations.Unrank(rank, _items);
            if (scan.Range.MinSpacing > 0 && IsCrowded())
                continue;
            if (cuts?.Exclude(_items, _cutoff) == true)
                continue;
            _isCutShort = _solves == scan.MaxSolves;
            if (_isCutShort)
                break;
            _solves++;
            var outcome = isWarm
                ? workspace.Solver.Continue(ChangeFromPrevious(sample), bound)
                : ActiveSetSolver.Outcome.Breakdown;
            if (outcome == ActiveSetSolver.Outcome.Breakdown)
            {
                Layout layout = scan.Base.After(Chosen());
                workspace.Solve(workspace.AnchorAt(layout, sample), layout, Move.None);
            }

            cuts?.Learn(workspace.Solver);
            (_items, _previous, isWarm) = (_previous, _items, true);
            if (outcome == ActiveSetSolver.Outcome.Excluded)
                continue;
            Tally ofGaps = workspace.MeasureGaps(scan.Criterion);
            if (scan.Criterion.ReadsStrain && IsHopeless(ofGaps))
                continue;
            Tally tally = _earlierSamples + Loaded(workspace.WithLoads(ofGaps, scan.Criterion), _previous);
            double merit = MeritOf(tally);
            if (merit >= _cutoff)
                continue;
            survivors.Add((rank, tally));
            if (isLast)
                _cutoff = merit - Tie;
        }

        return survivors;
    }

    private Tally Loaded(Tally atRest, int[] items) =>
        load is null ? atRest : load(atRest, Array.ConvertAll(items, item => _holes[item]), IsHopeless);

    /// <param name="ofSample">A lower bound on what the present sample adds.</param>
    [MethodImpl(Simd.Hot)]
    private bool IsHopeless(Tally ofSample) => MeritOf(_earlierSamples + ofSample) >= _cutoff;

    private GapCuts NewCuts(int sample)
    {
        var fixedLoads = new PointLoads();
        foreach (int hole in scan.Base.Holes)
            fixedLoads.AddFastener(_condition, sample, hole, scan.Base.ForceFractionOf(hole));
        return new GapCuts(_condition, sample, fixedLoads, _holes);
    }

    [MethodImpl(Simd.Hot)]
    private PointLoads ChangeFromPrevious(int sample)
    {
        _change.Clear();
        for (int now = 0, before = 0; now < _items.Length || before < _previous.Length;)
        {
            int order = now == _items.Length ? 1 : before == _previous.Length ? -1 : _items[now] - _previous[before];
            if (order < 0)
                _change.AddFastener(_condition, sample, _holes[_items[now]], 1);
            if (order > 0)
                _change.AddFastener(_condition, sample, _holes[_previous[before]], -1);
            (now, before) = (now + (order <= 0 ? 1 : 0), before + (order >= 0 ? 1 : 0));
        }

        return _change;
    }

    [MethodImpl(Simd.Hot)]
    private bool IsCrowded()
    {
        for (int a = 1; a < _items.Length; a++)
        {
            for (int b = 0; b < a; b++)
            {
                if (_condition.Shape.AreTooClose(_holes[_items[a]], _holes[_items[b]], scan.Range.MinSpacing))
                    return true;
            }
        }

        return false;
    }

    private Move Chosen() => new([], Array.ConvertAll(_items, item => _holes[item]), []);

    private Score ScoreOf(in Tally tally) => tally.ToScore(_condition.Shape, scan.Criterion, scan.Samples.Count);

    private double MeritOf(in Tally tally) => tally.Merit(_condition.Shape, scan.Criterion, scan.Samples.Count);

    [MethodImpl(Simd.Hot)]
    private bool IsOverCutoff(ReadOnlySpan<double> leastGaps) =>
        IsHopeless(Tally.Of(_condition, leastGaps, 0, scan.Criterion));

    private sealed class Bound(RangeScanner scanner, SquareMatrix stiffness)
        : GapBound(scanner._condition.Structure, stiffness)
    {
        protected override bool IsHopeless(ReadOnlySpan<double> leastGaps) => scanner.IsOverCutoff(leastGaps);
    }
}
