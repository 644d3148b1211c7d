using FixtureMesh.Mechanics.Joints;
using FixtureMesh.Mechanics.Scoring;
using FixtureMesh.Search.Engine;
using FixtureMesh.Search.Methods.Auto;

namespace FixtureMesh.Search.Methods.Fewest;

/// <summary>
/// Local steps toward fewer fasteners: drop one, and move its neighbours to where the gap then opens. They follow the
/// smooth guide, and score only a few hundred layouts for each fastener, however large the joint is.
/// </summary>
internal sealed class Trimming(SearchSession session, SearchRequest whole)
{
    private const int LeastLayouts = 400, LayoutsPerFastener = 200;

    /// <summary>So many fasteners near the widest gap may move, and so many holes near it are tried.</summary>
    private const int Movers = 3, Targets = 6;

    /// <summary>A step must lower the guide by this share, so that a hopeless repair ends soon.</summary>
    private const double LeastGain = 0.002;

    private readonly Neighbourhoods _neighbourhoods = new(whole);
    private readonly ShopRules _rules = whole.Rules;
    private readonly JointShape _joint = whole.Joint;
    private long _layoutsLeft;

    private Standing Best => session.Progress.Best!;

    /// <summary>
    /// From a best layout that meets the target: drops fasteners, and evens out the rest, while that helps.
    /// </summary>
    public async Task LowerAsync()
    {
        Spot here = await BeginAsync();
        bool droppedBefore = true;
        while (_layoutsLeft > 0 && _rules.Movable(here.Layout).Any())
        {
            Spot trimmed = await DropEachAsync(here);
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

    private async Task<Spot> BeginAsync()
    {
        session.Focus(Best.Layout.Count);
        int placed = Best.Layout.Count - _rules.Required.Count;
        _layoutsLeft = (long)((LeastLayouts + LayoutsPerFastener * placed) / Math.Sqrt(whole.Samples.Count));
        var begin = new MoveProposal("trim", "Begin to trim from this layout.", Best.Layout, [Move.None]);
        return Spot.Of(await session.DecideAsync(begin with { IsGuided = true }))!;
    }

    private async Task<Spot> DropEachAsync(Spot here)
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
            Spot repaired = await RepairAsync(Spot.Of(dropped)!, mayAdd: false);
            here = Meets(repaired) ? repaired : here;
        }

        return here;
    }

    private async Task<Spot> RepairAsync(Spot here, bool mayAdd)
    {
        const string Reason = "Bring a fastener to where the gap is widest, if that lowers the gaps.";
        while (!Meets(here) && _layoutsLeft > 0)
        {
            double[] gaps = await session.WorstGapsAsync(here.Layout);
            Move[] moves =
                [.. MovesToward(whole.JudgedNodes.MaxBy(node => gaps[node]), here.Layout, mayAdd).Distinct()];
            if (await StepAsync("repair", Reason, here, moves) is not Spot better)
                break;
            here = better;
        }

        return here;
    }

    /// <summary>
    /// Gives each fastener its best short move that keeps the target. That makes room to drop another.
    /// </summary>
    private async Task<Spot> EvenOutAsync(Spot here)
    {
        const string Reason = "Move one fastener a short way, if that lowers the gaps.";
        foreach (int from in _rules.Movable(here.Layout).TakeWhile(_ => _layoutsLeft > 0))
        {
            Spot? better =
                await StepAsync("even-out", Reason, here, [.. Shifts(here.Layout, from, _neighbourhoods.Near(from))]);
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
        bool adds = mayAdd && (!layout.IsOrdered || layout.Steps.Count < whole.MostFasteners);
        return shifts.Concat(targets.Where(hole => adds && _rules.CanFasten(layout, hole)).Select(Move.Fasten));
    }

    private IEnumerable<Move> Shifts(Layout layout, int from, IEnumerable<int> holes) =>
        holes.Where(to => _rules.CanFasten(layout, to, from)).Select(to => Move.Shift(from, to));

    private bool Meets(Spot spot) => session.Target.IsMetBy(spot.Score.Value);

    /// <summary>
    /// The layout after the best move, if that is clearly better. One that meets the target always is.
    /// </summary>
    private async Task<Spot?> StepAsync(string step, string reason, Spot here, Move[] moves)
    {
        if (moves.Length == 0)
            return null;
        Iteration iteration = await ProposeAsync(step, reason, here, moves, here.Score.Guide * (1 - LeastGain));
        IEnumerable<Spot> meeting = iteration.Trials.Where(trial => !trial.IsAbandoned && !Meets(here))
            .Select(trial => new Spot(here.Layout.After(trial.Move), trial))
            .Where(Meets);
        return meeting.MinBy(spot => spot.Score.Guide) ?? Spot.Of(iteration);
    }

    private Task<Iteration> ProposeAsync(string step, string reason, Spot here, Move[] moves, double threshold)
    {
        _layoutsLeft -= moves.Length;
        return session.DecideAsync(new MoveProposal(step, reason, here.Layout, moves)
        {
            IsGuided = true,
            BaseValue = here.Score.Value,
            Threshold = threshold,
        });
    }

    private sealed record Spot(Layout Layout, Trial Score)
    {
        public static Spot? Of(Iteration iteration) =>
            iteration.Taken is Layout taken ? new Spot(taken, iteration.TakenTrial) : null;
    }
}
