using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Joints;
using FixtureMesh.Search.Engine;
using FixtureMesh.Search.Methods.Auto;

namespace FixtureMesh.Search.Methods.Fewest;

/// <summary>
/// Local moves toward fewer fasteners: drop one, and move its neighbours to where the gap then opens. They follow the
/// smooth guide, and score only a few hundred layouts for each fastener, however large the joint is.
/// </summary>
internal sealed class Trimming(SearchSession session)
{
    /// <summary>So many fasteners near the widest gap may move, and so many holes near it are tried.</summary>
    private const int Movers = 3, Targets = 6;

    /// <summary>A move must lower the guide by this fraction, so that a hopeless repair ends soon.</summary>
    private const double LeastGain = 0.002;

    private readonly Neighbourhoods _neighbourhoods = new(session.Request);
    private readonly ShopRules _rules = session.Request.Rules;
    private readonly JointShape _joint = session.Request.Joint;
    private long _layoutsLeft;

    private BestLayout Best => session.Best;

    /// <summary>
    /// From a best layout that meets the target: drops fasteners, and evens out the rest, while that helps.
    /// </summary>
    public async Task LowerAsync()
    {
        Position here = await BeginAsync();
        bool droppedBefore = true;
        while (_layoutsLeft > 0 && _rules.Movable(here.Layout).Any())
        {
            Position trimmed = await DropEachAsync(here);
            bool dropped = trimmed.Layout.Count < here.Layout.Count;
            if (!dropped && !droppedBefore)
                return;
            here = await EvenOutAsync(trimmed);
            if (!dropped && here == trimmed)
                return;
            droppedBefore = dropped;
        }
    }

    /// <summary>From a best layout that misses the target: moves and adds fasteners where the gap is widest.</summary>
    public async Task MendAsync() => await RepairAsync(await BeginAsync(), mayAdd: true);

    private async Task<Position> BeginAsync()
    {
        int placed = Best.Layout.Count - _rules.Required.Count;
        _layoutsLeft = session.Plan.Fewest.TrimLayouts(placed);
        var begin = new MoveProposal("trim", "Begin to trim from this layout.", Best.Layout, [Move.None]);
        return Position.Of(await session.DecideAsync(begin with { IsGuided = true }))!;
    }

    private async Task<Position> DropEachAsync(Position here)
    {
        const string Reason = "Find the fasteners that are missed least.";
        Move[] drops = [.. _rules.Movable(here.Layout).Take(Proposal.MostRecordedHoles).Select(Move.Free)];
        Iteration weighed = await ProposeAsync("weigh", Reason, here, drops, double.PositiveInfinity);
        foreach (Move drop in weighed.Trials.OrderBy(trial => trial.Guide).Select(trial => trial.Move))
        {
            if (_layoutsLeft <= 0 || !here.Layout.Contains(drop.Remove[0]))
                continue;
            Iteration dropped =
                await ProposeAsync("drop", "Free this fastener.", here, [drop], double.PositiveInfinity);
            Position repaired = await RepairAsync(Position.Of(dropped)!, mayAdd: false);
            here = Meets(repaired) ? repaired : here;
        }

        return here;
    }

    private async Task<Position> RepairAsync(Position here, bool mayAdd)
    {
        const string Reason = "Bring a fastener to where the gap is widest, if that lowers the gaps.";
        while (!Meets(here) && _layoutsLeft > 0)
        {
            double[] gaps = await session.WorstGapsAsync(here.Layout);
            Move[] moves =
                [.. MovesToward(session.Request.JudgedNodes.MaxBy(node => gaps[node]), here.Layout, mayAdd).Distinct()];
            if (await ImproveAsync("repair", Reason, here, moves) is not Position better)
                break;
            here = better;
        }

        return here;
    }

    /// <summary>
    /// Gives each fastener its best short move that keeps the target. That makes room to drop another.
    /// </summary>
    private async Task<Position> EvenOutAsync(Position here)
    {
        const string Reason = "Move one fastener a short way, if that lowers the gaps.";
        foreach (int from in _rules.Movable(here.Layout).TakeWhile(_ => _layoutsLeft > 0))
        {
            Move[] shifts = [.. Shifts(here.Layout, from, _neighbourhoods.Near(from))];
            Position? better = await ImproveAsync("even-out", Reason, here, shifts);
            here = better is not null && Meets(better) ? better : here;
        }

        return here;
    }

    private IEnumerable<Move> MovesToward(int node, Layout layout, bool mayAdd)
    {
        double Distance(int hole) => _joint.DistanceToHole(node, hole);
        int[] targets = [.. _rules.Optional.Where(hole => !layout.Contains(hole)).OrderBy(Distance).Take(Targets)];
        IEnumerable<Move> shifts = _rules.Movable(layout).OrderBy(Distance).Take(Movers).SelectMany(from =>
            Shifts(layout, from, _neighbourhoods.Near(from).Where(to => Distance(to) < Distance(from)).Union(targets)));
        bool adds = mayAdd && session.Request.HasStepLeft(layout);
        return shifts.Concat(targets.Where(hole => adds && _rules.CanFasten(layout, hole)).Select(Move.Fasten));
    }

    private IEnumerable<Move> Shifts(Layout layout, int from, IEnumerable<int> holes) =>
        holes.Where(to => _rules.CanFasten(layout, to, from)).Select(to => Move.Shift(from, to));

    private bool Meets(Position position) => session.Target.IsMetBy(position.Score.Merit);

    /// <summary>
    /// The layout after the best move, if that is clearly better. One that meets the target always is.
    /// </summary>
    private async Task<Position?> ImproveAsync(string phase, string reason, Position here, Move[] moves)
    {
        if (moves.Length == 0)
            return null;
        Iteration iteration = await ProposeAsync(phase, reason, here, moves, here.Score.Guide * (1 - LeastGain));
        IEnumerable<Position> meeting = iteration.Trials.Where(trial => !trial.IsAbandoned && !Meets(here))
            .Select(trial => new Position(here.Layout.After(trial.Move), trial))
            .Where(Meets);
        return meeting.MinBy(position => position.Score.Guide) ?? Position.Of(iteration);
    }

    private Task<Iteration> ProposeAsync(
        string phase, string reason, Position here, Move[] moves, double threshold)
    {
        _layoutsLeft -= moves.Length;
        return session.DecideAsync(new MoveProposal(phase, reason, here.Layout, moves)
        {
            IsGuided = true,
            BaseMerit = here.Score.Merit,
            Threshold = threshold,
        });
    }

    /// <summary>The layout that the trimming has come to, and its score.</summary>
    private sealed record Position(Layout Layout, Trial Score)
    {
        public static Position? Of(Iteration iteration) =>
            iteration.Taken is Layout taken ? new Position(taken, iteration.TakenTrial) : null;
    }
}
