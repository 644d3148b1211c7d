using System.Runtime.CompilerServices;
using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Algebra;

namespace FixtureMesh.Mechanics.Scoring;

/// <summary>Consecutive candidates of a batch that start from one anchor, on one thread.</summary>
/// <param name="First">The batch's index of the first of them.</param>
internal sealed record Piece(int First, Layout Base, Move[] Moves)
{
    /// <summary>Each piece pays for its own anchor, which costs a few solves.</summary>
    private const int LeastCandidates = 8;

    /// <summary>Below this many points × solves, handing work to another thread takes longer than doing it.</summary>
    private const int LeastWork = 10_000;

    /// <summary>For candidates that each cost one solve in each sample.</summary>
    public static List<Piece> OfQuickMoves(Batch batch, int threads, int points)
    {
        List<Piece> groups = batch.Base.Count > 0 ? [Whole(batch)] : GroupWholeLayouts(batch.Moves);
        int least = Math.Max(LeastCandidates, LeastWork / points / batch.Samples.Count);
        return Split(groups, batch.Moves.Count, threads, least);
    }

    /// <summary>For candidates that each cost many solves, beside which an anchor costs little.</summary>
    public static List<Piece> OfCostlyMoves(Batch batch, int threads) =>
        Split([Whole(batch)], batch.Moves.Count, threads, least: 2);

    private static Piece Whole(Batch batch) => new(0, batch.Base, [.. batch.Moves]);

    /// <param name="least">The fewest candidates that are worth a thread.</param>
    private static List<Piece> Split(List<Piece> groups, int candidates, int threads, int least)
    {
        int parts = Math.Max(1, Math.Min(threads, candidates / least));
        int size = Math.Max(1, (candidates + parts - 1) / parts);
        List<Piece> pieces = [];
        foreach (Piece group in groups)
        {
            for (int from = 0; from < group.Moves.Length; from += size)
                pieces.Add(new Piece(group.First + from, group.Base, group.Moves[from..Math.Min(from + size, group.Moves.Length)]));
        }

        return pieces;
    }

    /// <summary>
    /// With an empty base, candidates are whole layouts. A run of them that share all holes but one starts from the
    /// shared holes; any other is its own anchor.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private static List<Piece> GroupWholeLayouts(IReadOnlyList<Move> layouts)
    {
        List<Piece> groups = [];
        List<Move> run = [];
        for (int first = 0; first < layouts.Count; first += run.Count)
        {
            run.Clear();
            int[] shared = first + 1 < layouts.Count ? Array.FindAll(layouts[first].Add, hole => layouts[first + 1].Add.Contains(hole)) : [];
            Layout anchor = new HoleSet(shared);
            while (first + run.Count < layouts.Count && ExtraHole(layouts[first + run.Count], anchor) is int hole and >= 0)
                run.Add(Move.Fasten(hole));
            if (run.Count == 0)
            {
                anchor = Layout.Empty.After(layouts[first]);
                run.Add(Move.None);
            }

            groups.Add(new Piece(first, anchor, [.. run]));
        }

        return groups;
    }

    /// <summary>The one hole that a layout has beyond the anchor's, or −1 if it differs in any other way.</summary>
    private static int ExtraHole(Move layout, Layout anchor)
    {
        if (layout.Add.Length != anchor.Count + 1 || layout.ForceFractions.Length > 0)
            return -1;
        int extra = -1;
        foreach (int hole in layout.Add)
        {
            if (anchor.Contains(hole))
                continue;
            if (extra >= 0)
                return -1;
            extra = hole;
        }

        return extra;
    }
}
