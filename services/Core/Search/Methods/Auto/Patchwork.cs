using FixtureMesh.Mechanics.Patches;
using FixtureMesh.Mechanics.Scoring;
using FixtureMesh.Search.Engine;

namespace FixtureMesh.Search.Methods.Auto;

/// <summary>
/// Cuts a layout into patches of a few neighbouring fasteners, with fixed ones between the patches. Two fasteners are
/// neighbours if they are the two nearest to some hole, and that hole is open to both.
/// </summary>
internal sealed class Patchwork
{
    private readonly SearchRequest _request;
    private readonly Layout _layout;
    private readonly ILookup<int, (int Hole, int Other)> _territories;

    public Patchwork(SearchRequest request, Layout layout)
    {
        (_request, _layout) = (request, layout);
        int[] movable = [.. request.Rules.Movable(layout)];
        List<(int Owner, int Hole, int Other)> claims = [];
        foreach (int hole in request.Rules.Optional)
        {
            int[] two = [.. movable.OrderBy(fastener => request.Joint.HoleDistance(hole, fastener)).Take(2)];
            claims.AddRange((two[0], hole, two[^1]), (two[^1], hole, two[0]));
        }

        _territories = claims.ToLookup(claim => claim.Owner, claim => (claim.Hole, claim.Other));
    }

    /// <summary>The mean distance between neighbours, in mm.</summary>
    public double Pitch => _territories.SelectMany(claims => claims.Select(claim => _request.Joint.HoleDistance(claims.Key, claim.Other))).Average();

    /// <summary>Grows patches one after another along the joint, from the fastener at this place on.</summary>
    public List<int[]> Cut(int first, int fastenersPerPatch)
    {
        int[] along = [.. _request.Rules.OptionalAlong.Where(_layout.Contains)];
        HashSet<int> used = [];
        List<int[]> patches = [];
        foreach (int seed in along[first..].Concat(along[..first].Reverse()))
        {
            if (used.Contains(seed))
                continue;
            List<int> group = [seed];
            for (int grown = 0; grown < group.Count; grown++)
                group.AddRange([.. Neighbours(group[grown]).Except(group).Where(other => !used.Contains(other)).Take(fastenersPerPatch - group.Count)]);
            used.UnionWith([.. group, .. group.SelectMany(Neighbours)]);
            Layout others = _layout.After(new Move([.. group], [], []));
            IEnumerable<int> open = group.SelectMany(fastener => _territories[fastener])
                .Select(claim => claim.Hole).Where(hole => _request.Rules.CanFasten(others, hole));
            if (2 * group.Count >= fastenersPerPatch || patches.Count == 0)
                patches.Add([.. group.Union(open.OrderBy(hole => group.Min(fastener => _request.Joint.HoleDistance(hole, fastener)))).Take(PatchPlan.MostHoles).Order()]);
        }

        return patches;
    }

    private IEnumerable<int> Neighbours(int fastener) => _territories[fastener].Select(claim => claim.Other);
}
