using FixtureMesh.Fitting.Gaps;
using FixtureMesh.Fitting.Geometry;
using FixtureMesh.V1;

namespace FixtureMesh.Fitting.Measuring;

/// <param name="Feet">Null unless the points were laid on a surface in space.</param>
/// <param name="Strays">The points that are to be left out, ascending.</param>
internal sealed record PlacedPoints((double X, double Y)[] Places, Foot[]? Feet, int[] Strays);

/// <summary>Lays measured points on the joint, and sees that they are on its surface.</summary>
internal sealed class PointPlacer(Zone zone, PointTable table, MeasurementLog log)
{
    private const int PointsForPlane = 5000;

    /// <summary>Points that spread over so many times the joint's size may be in a smaller unit.</summary>
    private const double WidestSpread = 5;

    private readonly bool _hasAllThree = Enumerable.Range(0, 3).All(table.HasAxis);

    public PlacedPoints Place(List<Vector3D> points) =>
        _hasAllThree && zone.SurfaceFor(points) is Surface surface
            ? PlaceOn(surface, points)
            : PlaceFlat(points);

    /// <summary>A point's place on the joint's plane. A table with only x and y gives the joint's own.</summary>
    private (double X, double Y) OnJoint(Vector3D point, JointPlane plane)
    {
        if (_hasAllThree)
            return plane.Map(point);
        if (!table.HasAxis(2))
            return plane.Map(point.X, point.Y);
        return !table.HasAxis(plane.Dropped)
            ? plane.Map(point[plane.First], point[plane.Second])
            : throw log.Error($"the joint lies in the {plane.Name} plane, so the table needs those two coordinates");
    }

    /// <summary>Coordinates that name no unit are in that of the gaps if only then do they cover the joint.</summary>
    private double ScaleFor(Func<double, bool> mayFit, Func<double, bool> fitsWell)
    {
        (double scale, string unit) = (table.Points.SpareCoordinateScale, table.Points.GapUnit);
        if (scale == 0 || mayFit(1) || !fitsWell(scale))
            return 1;
        log.Warn($"the coordinates name no unit, and are taken in {unit}, since only so do they cover the joint");
        foreach (ColumnUse axis in log.Points.Columns.Where(column => column.Use is "x" or "y" or "z"))
            (axis.Unit, axis.UnitSource) = (unit, "the unit of the gaps");
        return scale;
    }

    /// <summary>A scan may take in far more than the joint, but not as an enlarged copy of it.</summary>
    private void CheckSpread(Box points, Box nodes)
    {
        if (table.Points.HasCoordinateUnit || nodes.Diagonal == 0 || points.Diagonal <= WidestSpread * nodes.Diagonal)
            return;
        bool IsNear((double X, double Y) one, (double X, double Y) other) =>
            Box.Distance(one, other) < nodes.Diagonal / 8;
        bool IsCopyAt(double scale) => IsNear((scale * points.Left, scale * points.Low), (nodes.Left, nodes.Low))
            && IsNear((scale * points.Right, scale * points.High), (nodes.Right, nodes.High));
        string doubt = $"its points spread over {points.Diagonal:N0} mm and the joint over {nodes.Diagonal:N0} mm; "
            + "see that the coordinates are in mm, or head them as in X (mil)";
        if (GapUnits.All.Select(unit => unit.Size).Append(0.1).Any(IsCopyAt))
            throw log.Error(doubt);
        log.Warn(doubt);
    }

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
        return new PlacedPoints(Array.ConvertAll(feet, surface.Tiles[0].Chart.Map), feet, strays);
    }

    private PlacedPoints PlaceFlat(List<Vector3D> points)
    {
        (double X, double Y)[] nodes = zone.Shadows(log.Error);
        (JointPlane plane, double size) = (PlaneFor(points), Box.Around(nodes).Diagonal);
        (double X, double Y)[] Laid(double scale) => [.. points.Select(point => OnJoint(point * scale, plane))];
        bool Covers(double scale) =>
            Box.Around(Laid(scale)) is var box && nodes.All(node => box.DistanceTo(node) <= 0.5 * size);
        double scale = ScaleFor(Covers, scale => Covers(scale) && Box.Around(Laid(scale)).Diagonal <= 3 * size);
        (double X, double Y)[] places = Laid(scale);
        CheckSpread(Box.Around(places), Box.Around(nodes));
        if (!_hasAllThree || plane != zone.PlaneOrXy)
            return new PlacedPoints(places, null, []);

        int[] strays = OffPlanePoints.Find(points.ConvertAll(point => point * scale), zone, log);
        Drop(strays, "plane");
        return new PlacedPoints(places, null, strays);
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
        if (!_hasAllThree)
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
        if (Math.Abs(NormalOf(own).Dot(NormalOf(joint))) > 0.5 && !zone.HasLostItsPlane)
            return joint;
        throw log.Error(zone.HasLostItsPlane
            ? "the points lie in a tilted plane, and this stored model does not know its own; give the joint's file "
                + "instead of its id"
            : $"the points do not lie in the joint's plane, which is nearest to {joint.Name}; see which coordinate "
                + "is which, and in a table name its x, y and z under \"columns\"");
    }
}
