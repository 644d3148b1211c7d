using System.Runtime.CompilerServices;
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

    public static List<Piece> Plan(Batch batch, int threads, int points)
    {
        // A candidate with steps or holes to drill costs many solves, and an anchor little beside them.
        bool isCostly = batch.Base.IsOrdered || batch.Criterion.DrillThrust is not null;
        List<Piece> groups = batch.Base.Count > 0 || isCostly
            ? [new Piece(0, batch.Base, [.. batch.Moves])]
            : GroupWholeLayouts(batch.Moves);
        int least = isCostly ? 2 : Math.Max(LeastCandidates, LeastWork / points / batch.Samples.Count);
        int parts = Math.Max(1, Math.Min(threads, batch.Moves.Count / least));
        int size = Math.Max(1, (batch.Moves.Count + parts - 1) / parts);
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
            var anchor = new Layout(shared);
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
        if (layout.Add.Length != anchor.Count + 1 || layout.Shares.Length > 0)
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
