using FixtureMesh.Mechanics.Scoring;
using FixtureMesh.Search.Engine;
using FixtureMesh.Search.Methods.Auto;

namespace FixtureMesh.Search.Methods.Sequences;

/// <summary>
/// Improves a long sequence one fastener at a time, those nearest the widest gap first: its hole, its place in the
/// order, and whether it is tightened again. It follows the smooth guide, which every fastener has a part in.
/// </summary>
internal sealed class SequenceSweep(SearchSession session, Neighbourhoods neighbourhoods, StepMoves stepMoves)
{
    private const int MostShifts = 6;

    /// <summary>A move must lower the guide by this share.</summary>
    private const double LeastGain = 1e-3;

    /// <summary>After so many moves the widest gap may well be elsewhere, and is looked for again.</summary>
    private const int MovesPerLook = 3;

    /// <param name="layouts">About how many layouts to score at most.</param>
    public async Task RunAsync(long layouts)
    {
        const string Reason = "Move one fastener, change its place in the order, or tighten it again, if that helps.";
        if (--layouts <= 0)
            return;
        Layout here = session.Best.Layout;
        var begin = new MoveProposal("order", "Begin to improve this sequence.", here, [Move.None]) { IsGuided = true };
        Trial score = (await session.DecideAsync(begin)).TakenTrial;
        HashSet<int> settled = [];
        while (layouts > 0 && await UnsettledAsync(here, settled) is { Length: > 0 } fasteners)
        {
            for (int next = 0, taken = 0; next < fasteners.Length && taken < MovesPerLook && layouts > 0; next++)
            {
                Move[] moves = [.. MovesOf(here, fasteners[next]).DefaultIfEmpty(Move.None).Take((int)Math.Min(layouts, 100))];
                layouts -= moves.Length;
                Iteration iteration = await session.DecideAsync(new MoveProposal("order", Reason, here, moves)
                {
                    IsGuided = true,
                    BaseValue = score.Value,
                    Threshold = score.Guide * (1 - LeastGain),
                });
                settled.Add(fasteners[next]);
                if (iteration.Taken is not Layout better)
                    continue;
                (here, score, taken) = (better, iteration.TakenTrial, taken + 1);
                settled.ExceptWith(Nearest(here, session.Request.Joint.Holes[fasteners[next]].Node).Take(MostShifts));
            }
        }
    }

    private async Task<int[]> UnsettledAsync(Layout layout, HashSet<int> settled)
    {
        double[] gaps = await session.WorstGapsAsync(layout);
        return [.. Nearest(layout, session.Request.JudgedNodes.MaxBy(node => gaps[node])).Except(settled)];
    }

    private IEnumerable<int> Nearest(Layout layout, int node) =>
        layout.Holes.OrderBy(hole => session.Request.Joint.DistanceToHole(node, hole));

    private IEnumerable<Move> MovesOf(Layout layout, int hole)
    {
        ShopRules rules = session.Request.Rules;
        IEnumerable<int> targets = rules.Required.Contains(hole) ? [] : neighbourhoods.Near(hole);
        return Enumerable.Range(0, layout.Steps.Count)
            .Where(step => layout.Steps[step] == hole)
            .TakeLast(2)
            .SelectMany(step => stepMoves.Of(layout, step))
            .Concat(targets.Where(to => rules.CanFasten(layout, to, hole)).Take(MostShifts).Select(to => Move.Shift(hole, to)))
            .Distinct();
    }
}
