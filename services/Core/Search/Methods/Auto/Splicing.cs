using FixtureMesh.Domain;
using FixtureMesh.Search.Engine;

namespace FixtureMesh.Search.Methods.Auto;

/// <summary>Two layouts are often each the better one in a stretch of their own. This joins such stretches.</summary>
internal static class Splicing
{
    private const int MostMoves = 120;

    /// <summary>Takes stretches of a rival into the best layout, for as long as that improves it.</summary>
    public static async Task RunAsync(SearchSession session, Layout rival)
    {
        const string Reason = "Take over a stretch of another good layout, if that lowers the largest gap.";
        for (bool hasImproved = true; hasImproved;)
        {
            (Layout best, double merit) = (session.Best.Layout, session.Best.Merit);
            Move[] moves = [.. Splices(session.Request, best, rival).Take(MostMoves)];
            if (moves.Length == 0)
                return;
            var proposal = new MoveProposal("splice", Reason, best, moves)
            {
                BaseMerit = merit,
                Threshold = merit * (1 - Relief.LeastGain),
            };
            await session.DecideAsync(proposal);

            // A gain within rounding is taken, and yet leaves the best layout as it was.
            hasImproved = !session.Best.Layout.Equals(best);
        }
    }

    /// <summary>
    /// A stretch begins and ends where both layouts have had equally many fasteners. Short ones come first.
    /// </summary>
    private static IEnumerable<Move> Splices(SearchRequest request, Layout best, Layout rival)
    {
        int[] differing = [.. request.Rules.OptionalAlong.Where(hole => best.Contains(hole) != rival.Contains(hole))];
        bool IsEven(int cut) => 2 * differing[..cut].Count(best.Contains) == cut;
        int[] cuts = [.. Enumerable.Range(0, differing.Length + 1).Where(IsEven)];
        return
            from length in Enumerable.Range(1, cuts.Length - 1)
            from first in Enumerable.Range(0, cuts.Length - length)
            let stretch = differing[cuts[first]..cuts[first + length]]
            let move = new Move([.. stretch.Where(best.Contains)], [.. stretch.Where(rival.Contains)], [])
            where request.Rules.Allows(best.After(move))
            select move;
    }
}
