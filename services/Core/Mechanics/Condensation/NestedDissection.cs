using System.Runtime.CompilerServices;
using FixtureMesh.Mechanics.Algebra;

namespace FixtureMesh.Mechanics.Condensation;

/// <summary>Freedoms that are eliminated together, after those of the pieces that they separate.</summary>
internal sealed record Separator(int[] Freedoms, Separator[] Pieces);

/// <summary>
/// Orders a stiffness's freedoms so that its factor stays sparse, by George's automatic nested dissection: a
/// breadth-first search from one end of the mesh is cut at a narrow level near its middle, and so is each half.
/// </summary>
internal sealed class NestedDissection(SparseRows graph)
{
    private const int LeafSize = 96;

    /// <summary>Which search has reached a freedom, or which set it belongs to.</summary>
    private readonly int[] _marks = new int[graph.Size];
    private int _lastMark;

    public Separator Dissect(int[] freedoms)
    {
        // A freedom that is coupled to much of the model, such as a mode or a rigid link, would put all others within two levels.
        ILookup<bool, int> byDegree = freedoms.ToLookup(freedom => graph.Columns(freedom).Length > Math.Max(2000, freedoms.Length / 10));
        return new Separator([.. byDegree[true]], [Split([.. byDegree[false]])]);
    }

    private Separator Split(int[] freedoms)
    {
        if (freedoms.Length <= LeafSize)
            return new Separator(freedoms, []);

        int[] order = new int[freedoms.Length];
        List<int> levels = Search(freedoms, freedoms[0], order);
        if (levels[^1] < freedoms.Length)
            return SplitDisconnected(freedoms, order);
        levels = Search(freedoms, order[^1], order);
        if (levels.Count < 4)
            return new Separator(freedoms, []);

        // Level l runs from levels[l] to levels[l + 1]. A cut is judged by its size against its smaller side.
        int cut = Enumerable.Range(1, levels.Count - 3)
            .MinBy(level => (double)(levels[level + 1] - levels[level]) / Math.Min(levels[level], freedoms.Length - levels[level + 1]));
        int[] beyond = order[levels[cut + 1]..];
        int mark = Mark(beyond);
        ILookup<bool, int> byContact = order[levels[cut]..levels[cut + 1]].ToLookup(freedom => Touches(freedom, mark));
        return new Separator([.. byContact[true]], [Split([.. order[..levels[cut]], .. byContact[false]]), Split(beyond)]);
    }

    /// <summary>Deals whole components into two even halves, so that the recursion stays shallow however many there are.</summary>
    private Separator SplitDisconnected(int[] freedoms, int[] order)
    {
        int member = Mark(freedoms);
        List<int>[] halves = [[], []];
        foreach (int freedom in freedoms)
        {
            if (_marks[freedom] == member)
                halves.MinBy(half => half.Count)!.AddRange(order.AsSpan(0, Visit(freedom, member, order)[^1]));
        }

        return new Separator([], [Split([.. halves[0]]), Split([.. halves[1]])]);
    }

    private List<int> Search(int[] freedoms, int root, int[] order) => Visit(root, Mark(freedoms), order);

    /// <summary>Lists the marked freedoms that can be reached from the root, level by level. Returns where each level starts, and the end.</summary>
    [MethodImpl(Simd.Hot)]
    private List<int> Visit(int root, int member, int[] order)
    {
        List<int> levels = [0];
        int[] marks = _marks;
        (order[0], marks[root]) = (root, 0);
        for (int next = 0, count = 1; next < count;)
        {
            levels.Add(count);
            for (int end = count; next < end; next++)
            {
                foreach (int neighbour in graph.Columns(order[next]))
                {
                    if (marks[neighbour] == member)
                        (order[count++], marks[neighbour]) = (neighbour, 0);
                }
            }
        }

        return levels;
    }

    private int Mark(int[] freedoms)
    {
        _lastMark++;
        foreach (int freedom in freedoms)
            _marks[freedom] = _lastMark;
        return _lastMark;
    }

    private bool Touches(int freedom, int mark)
    {
        foreach (int neighbour in graph.Columns(freedom))
        {
            if (_marks[neighbour] == mark)
                return true;
        }

        return false;
    }
}
