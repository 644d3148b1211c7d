using FixtureMesh.Fitting.Geometry;

namespace FixtureMesh.Fitting.Gaps;

/// <param name="Feet">Null unless the points were laid on a surface in space.</param>
/// <param name="Strays">The points that are to be left out, ascending.</param>
internal sealed record PlacedPoints((double X, double Y)[] Places, Foot[]? Feet, int[] Strays)
{
    public static PlacedPoints On(Surface surface, Foot[] feet, int[] strays) =>
        new(Array.ConvertAll(feet, surface.Tiles[0].Chart.Map), feet, strays);
}

/// <summary>Lays measured points on the joint, and sees that they are on its surface.</summary>
internal class PointPlacer(Zone zone, FitLog log, bool hasAllThree)
{
    private const int PointsForPlane = 5000;

    public PlacedPoints Place(List<Vector3D> points) =>
        hasAllThree && zone.SurfaceFor(points) is Surface surface
            ? PlaceOn(surface, points)
            : PlaceFlat(points);

    /// <summary>
    /// A point's place on the joint's plane. Two coordinates stand for those of the nearest coordinate plane.
    /// </summary>
    protected virtual (double X, double Y) OnJoint(Vector3D point, JointPlane plane) =>
        hasAllThree ? plane.Map(point) : plane.Map(point.X, point.Y);

    /// <summary>What the coordinates are to be multiplied by, where their unit is in doubt.</summary>
    protected virtual double ScaleFor(Func<double, bool> mayFit, Func<double, bool> fitsWell) => 1;

    private PlacedPoints PlaceOn(Surface surface, List<Vector3D> points)
    {
        bool IsStray(Foot foot) => surface.HeightOf(foot) > OffPlanePoints.ThickestStack;
        bool Fits(double scale) =>
            Some(points).Any(point => surface.FootOf(point * scale).Step.Length <= OffPlanePoints.ThickestStack);
        double scale = ScaleFor(Fits, Fits);
        Foot[] feet = [.. points.AsParallel().AsOrdered().Select(point => surface.FootOf(point * scale))];
        int[] strays = [.. Enumerable.Range(0, feet.Length).Where(point => IsStray(feet[point]))];
        double size = zone.Places.Max(node => (node - zone.Places[0]).Length);
        if (feet.All(foot => IsStray(foot) || foot.Step.Length > size))
        {
            throw log.Error($"its points lie at least {feet.Min(foot => foot.Step.Length):G4} "
                + "mm from the nodes; see that they are of this joint, and in the same coordinates and units");
        }

        Drop(strays, "surface");
        return PlacedPoints.On(surface, feet, strays);
    }

    private PlacedPoints PlaceFlat(List<Vector3D> points)
    {
        (double X, double Y)[] nodes = zone.Shadows(log.Error);
        (JointPlane plane, double size) = (PlaneFor(points), Box.Around(nodes).Diagonal);
        (double X, double Y)[] Laid(double scale) => [.. points.Select(point => OnJoint(point * scale, plane))];
        bool Covers(double scale) =>
            Box.Around(Laid(scale)) is var box && nodes.All(node => box.DistanceTo(node) <= 0.5 * size);
        double scale = ScaleFor(Covers, scale => Covers(scale) && Box.Around(Laid(scale)).Diagonal <= 3 * size);
        if (!hasAllThree || plane != zone.PlaneOrXy)
            return new PlacedPoints(Laid(scale), null, []);

        int[] strays = OffPlanePoints.Find(points.ConvertAll(point => point * scale), zone, log);
        Drop(strays, "plane");
        return new PlacedPoints(Laid(scale), null, strays);
    }

    private static Vector3D[] Some(List<Vector3D> points) =>
        [.. points.Where((_, index) => index % (1 + points.Count / PointsForPlane) == 0)];

    private void Drop(int[] strays, string surface)
    {
        log.Drop($"points off the joint's {surface}", strays.Length);
        if (strays.Length > 0)
        {
            log.Warn($"{strays.Length:N0} of its points lie over {OffPlanePoints.ThickestStack} mm off "
                + $"the {surface} of the nodes, and are left out");
        }
    }

    private JointPlane PlaneFor(List<Vector3D> points)
    {
        JointPlane joint = zone.PlaneOrXy;
        if (!hasAllThree)
            return joint;
        var own = JointPlane.Through(Some(points));
        if (own.IsLine || own.IsCurved
            || (own.Dropped == joint.Dropped && (own.Normal is null || joint.Normal is not null)))
            return joint;

        // A joint in another plane may have had its points given as its own x and y, beside a z of 0.
        if (zone.Plane is not null && joint.Normal is null && points.TrueForAll(point => point.Z == 0))
            return JointPlane.Xy;
        if (zone.Plane is null && own.Normal is null)
        {
            log.Warn($"the points lie in the {own.Name} plane, so those two coordinates serve as x and y");
            return own;
        }

        Vector3D NormalOf(JointPlane plane) => plane.Normal ?? Vector3D.Axis(plane.Dropped);
        bool isUnknown = zone.IsStored && zone.Plane is null;
        if (Math.Abs(NormalOf(own).Dot(NormalOf(joint))) > 0.5 && !isUnknown)
            return joint;
        throw log.Error(isUnknown
            ? "the points lie in a tilted plane, and this stored model does not know its own; give the joint's file "
                + "instead of its id"
            : $"the points do not lie in the joint's plane, which is nearest to {joint.Name}; see which coordinate "
                + "is which, and in a table name its x, y and z under \"columns\"");
    }
}
