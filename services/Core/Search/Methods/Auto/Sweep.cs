using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Joints;
using FixtureMesh.Search.Engine;
using FixtureMesh.Search.Methods.Sequences;

namespace FixtureMesh.Search.Methods.Auto;

/// <summary>
/// Improves the best layout one fastener at a time, those nearest the widest gap first. It is for layouts that cost
/// many solves each, and follows the smooth guide, which every fastener has a part in.
/// </summary>
/// <param name="stepMoves">For sequences: a fastener may also change its place in the order, or be tightened
/// again.</param>
internal sealed class Sweep(SearchSession session, Neighbourhoods neighbourhoods, StepMoves? stepMoves = null)
{
    private const int MostShifts = 8, Neighbours = 4, MostMoves = 100;

    /// <summary>A move must lower the guide by this fraction.</summary>
    private const double LeastGain = 1e-3;

    /// <summary>After so many moves the widest gap may well be elsewhere, and is looked for again.</summary>
    private const int MovesPerLook = 2;

    private readonly JointShape _joint = session.Request.Joint;
    private readonly ShopRules _rules = session.Request.Rules;

    /// <summary>The fasteners that have had their turn since one near them last moved.</summary>
    private readonly HashSet<int> _settled = [];
    private Layout _here = session.Best.Layout;
    private Trial _score;
    private long _layoutsLeft;

    /// <param name="layouts">The most layouts to score.</param>
    public async Task RunAsync(long layouts)
    {
        _layoutsLeft = layouts;
        if (layouts < 2 || !await TryAsync("Begin to improve this layout.", [Move.None], isFirst: true))
            return;
        for (bool hasMoved = true; hasMoved && _layoutsLeft > 0;)
        {
            double[] gaps = await session.WorstGapsAsync(_here);
            int widest = session.Request.JudgedNodes.MaxBy(node => gaps[node]);
            hasMoved = await TakeTurnsAsync(widest) || await CarryAsync(widest);
        }
    }

    private async Task<bool> TakeTurnsAsync(int widest)
    {
        const string Reason = "Change one fastener, if that lowers the gaps.";
        int taken = 0;
        foreach ((int turn, int hole) in NearestTo(widest, _here.Holes).Except(_settled).ToArray().Index())
        {
            // If none near the widest gap can help, one from afar may.
            if (turn == Neighbours && taken == 0 && await CarryAsync(widest))
                return true;
            _settled.Add(hole);
            if (!await TryAsync(Reason, MovesOf(hole)))
                continue;
            UnsettleAround(hole);
            if (++taken == MovesPerLook)
                break;
        }

        return taken > 0;
    }

    private Task<bool> CarryAsync(int widest)
    {
        const string Reason = "Carry a fastener to the widest gap, if that lowers the gaps.";
        int[] targets = [.. NearestTo(widest, _rules.Optional).Where(hole => _rules.CanFasten(_here, hole)).Take(1)];
        return TryAsync(Reason, _rules.Movable(_here).SelectMany(_ => targets, Move.Shift));
    }

    private async Task<bool> TryAsync(string reason, IEnumerable<Move> candidates, bool isFirst = false)
    {
        Move[] moves = [.. candidates.Take((int)Math.Min(_layoutsLeft, MostMoves))];
        if (moves.Length == 0)
            return false;
        _layoutsLeft -= moves.Length;
        Iteration iteration = await session.DecideAsync(new MoveProposal("sweep", reason, _here, moves)
        {
            IsGuided = true,
            BaseMerit = isFirst ? null : _score.Merit,
            Threshold = isFirst ? double.PositiveInfinity : _score.Guide * (1 - LeastGain),
        });
        if (iteration.Taken is not Layout better)
            return false;
        (_here, _score) = (better, iteration.TakenTrial);
        Array.ForEach([.. _score.Move.Remove, .. _score.Move.Add], UnsettleAround);
        return true;
    }

    private void UnsettleAround(int hole) =>
        _settled.ExceptWith(NearestTo(_joint.Holes[hole].Node, _here.Holes).Take(Neighbours));

    private IEnumerable<int> NearestTo(int node, IEnumerable<int> holes) =>
        holes.OrderBy(hole => _joint.DistanceToHole(node, hole));

    private IEnumerable<Move> MovesOf(int hole)
    {
        IEnumerable<Move> shifts = (_rules.Required.Contains(hole) ? [] : neighbourhoods.Near(hole))
            .Where(to => _rules.CanFasten(_here, to, hole))
            .Take(MostShifts)
            .Select(to => Move.Shift(hole, to));
        IEnumerable<int> lastSteps = Enumerable.Range(0, _here.Steps.Count)
            .Where(at => _here.Steps[at] == hole)
            .TakeLast(2);
        return stepMoves is null
            ? shifts
            : lastSteps.SelectMany(step => stepMoves.Of(_here, step)).Concat(shifts).Distinct();
    }
}
