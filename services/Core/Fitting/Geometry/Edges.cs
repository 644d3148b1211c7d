using FixtureMesh.Arithmetic;

namespace FixtureMesh.Fitting.Geometry;

/// <summary>
/// Finds the edges of a surface that is known only by some of its points. A ring has none where its map is cut.
/// </summary>
internal static class Edges
{
    /// <summary>A point is on an edge if its neighbours leave so wide an angle around it empty.</summary>
    private const double LeastOpening = 150 * Math.PI / 180;

    /// <summary>Returns the indexes of the points on an edge.</summary>
    public static IEnumerable<int> Of(IReadOnlyList<Vector3D> places)
    {
        IEnumerable<int> all = Enumerable.Range(0, places.Count);
        if (places.Count <= 4)
            return all;
        var neighbours = new Neighbours(places);
        return all.Where(point => !neighbours.SpanSurface(point) || IsOnAnEdge(point, neighbours));
    }

    private static bool IsOnAnEdge(int point, Neighbours neighbours)
    {
        // Where the mesh grows coarser, the nearest points all lie on one side.
        Vector3D own = neighbours.Places[point];
        int[] nearest = neighbours.Around(point);
        IEnumerable<int> around = neighbours.Tree.Nearest(own, 2 * nearest.Length + 1).Union(neighbours.LinksOf(point));
        Vector3D[] steps = [.. around.Select(other => neighbours.Places[other] - own).Where(step => step.Length > 0)];
        Vector3D along = steps.MinBy(step => step.Length).Unit;
        Vector3D across = nearest.Select(other => (neighbours.Places[other] - own).Unit.Across(along))
            .MaxBy(step => step.Length).Unit;
        double[] angles = [.. steps.Select(step => Portable.Atan2(step.Dot(across), step.Dot(along))).Order()];
        return angles.Zip([.. angles[1..], angles[0] + Math.Tau], (from, to) => to - from).Max() >= LeastOpening;
    }
}
