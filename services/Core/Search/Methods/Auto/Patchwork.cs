using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Patches;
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
            (int first, int second) = TwoNearest(hole, movable);
            claims.AddRange((first, hole, second), (second, hole, first));
        }

        _territories = claims.ToLookup(claim => claim.Owner, claim => (claim.Hole, claim.Other));
    }

    /// <summary>The mean distance between neighbours, in mm.</summary>
    public double Pitch => _territories.SelectMany(claims => claims.Select(claim => _request.Joint.HoleDistance(claims.Key, claim.Other))).Average();

    /// <summary>Grows patches one after another along the joint, from the fastener at this place on.</summary>
    public List<Patch> Cut(int[] movable, int first, int fastenersPerPatch)
    {
        int[] along = [.. _request.Rules.OptionalAlong.Where(movable.Contains)];
        HashSet<int> used = [];
        List<Patch> patches = [];
        foreach (int seed in along[first..].Concat(along[..first].Reverse()))
        {
            if (used.Contains(seed))
                continue;
            List<int> group = [seed];
            for (int grown = 0; grown < group.Count; grown++)
                group.AddRange(
                    [.. Neighbours(group[grown]).Intersect(movable).Except(group).Where(other => !used.Contains(other))
                        .Take(fastenersPerPatch - group.Count)]);
            used.UnionWith([.. group, .. group.SelectMany(Neighbours)]);
            if (2 * group.Count >= fastenersPerPatch || patches.Count == 0)
                patches.Add(new Patch(HolesOf(group)));
        }

        return patches;
    }

    /// <summary>The holes that a group of fasteners may move among, their own included.</summary>
    public int[] HolesOf(IReadOnlyList<int> group)
    {
        Layout others = _layout.After(new Move([.. group], [], []));
        IEnumerable<int> open = group.SelectMany(fastener => _territories[fastener])
            .Select(claim => claim.Hole)
            .Where(hole => _request.Rules.CanFasten(others, hole))
            .OrderBy(hole => group.Min(fastener => _request.Joint.HoleDistance(hole, fastener)));
        return [.. group.Union(open).Take(PatchPlan.MostHoles).Order()];
    }

    private (int First, int Second) TwoNearest(int hole, int[] fasteners)
    {
        (int Hole, double Distance) first = (fasteners[0], double.PositiveInfinity), second = first;
        foreach (int fastener in fasteners)
        {
            double distance = _request.Joint.HoleDistance(hole, fastener);
            if (distance < first.Distance)
                (first, second) = ((fastener, distance), first);
            else if (distance < second.Distance)
                second = (fastener, distance);
        }

        return (first.Hole, second.Hole);
    }

    private IEnumerable<int> Neighbours(int fastener) => _territories[fastener].Select(claim => claim.Other);
}
