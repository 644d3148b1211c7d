namespace FixtureMesh.Mechanics.Joints;

/// <summary>
/// Shares a fastener's force among the nodes under its foot. The foot presses evenly, and each spot of it loads the
/// node that is nearest. So a foot that is smaller than the spacing of the nodes stays a point force.
/// </summary>
public static class FootSpread
{
    /// <summary>The spots lie on a square grid, with so many across the foot.</summary>
    private const int SpotsAcross = 40;

    /// <param name="normal">The joint's, at the hole.</param>
    /// <param name="near">The nodes around the hole that have the same stack of parts, and so can be clamped.</param>
    public static (int Node, double Share)[] Of(
        Place hole, Place normal, double diameter, (int Node, Place Place)[] near)
    {
        Place[] spots = [.. SpotsOf(hole, normal, diameter)];
        double[] shares = new double[near.Length];
        foreach (Place spot in spots)
        {
            double[] distances = Array.ConvertAll(near, node => (node.Place - spot).Length);
            double least = distances.Min();
            int[] nearest = [.. Enumerable.Range(0, near.Length).Where(at => distances[at] <= least + 1e-6)];
            Array.ForEach(nearest, at => shares[at] += 1.0 / nearest.Length);
        }

        return [.. near.Zip(shares, (node, share) => (node.Node, share / spots.Length)).Where(at => at.Item2 > 0)];
    }

    private static IEnumerable<Place> SpotsOf(Place centre, Place normal, double diameter)
    {
        Place first = normal.Cross(Math.Abs(normal.Unit.X) < 0.8 ? new Place(1, 0) : new Place(0, 1)).Unit;
        Place second = normal.Cross(first).Unit;
        double[] steps = [.. Enumerable.Range(0, SpotsAcross).Select(step => (step + 0.5) / SpotsAcross - 0.5)];
        return
            from along in steps
            from across in steps
            where along * along + across * across <= 0.25
            select centre + first * (along * diameter) + second * (across * diameter);
    }
}
