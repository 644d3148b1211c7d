namespace FixtureMesh.Domain;

/// <summary>Fasteners that each pull with their full force, in whatever order they were tightened.</summary>
public sealed class HoleSet : Layout
{
    public HoleSet(IEnumerable<int> holes)
        : this(ascending: Ascending(holes), [])
    {
    }

    private HoleSet(int[] ascending, double[] none)
        : base(ascending, ascending, none)
    {
    }

    public override Layout After(Move move)
    {
        List<int> holes = KeptBy(move);
        if (move.ForceFractions.Length > 0)
            return RelaxedLayout.Of([.. holes, .. move.Add], [.. holes.Select(_ => 1.0), .. move.ForceFractions]);
        holes.AddRange(move.Add);
        return new HoleSet(holes);
    }
}
