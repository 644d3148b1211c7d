using FixtureMesh.Formats.Geometry;
using FixtureMesh.Formats.Joints;
using FixtureMesh.Formats.Tables;

namespace FixtureMesh.Formats.Gaps;

/// <param name="Feet">Null unless the points were laid on a surface in space.</param>
/// <param name="Strays">The points that are to be left out, ascending.</param>
internal sealed record PlacedPoints((double X, double Y)[] Places, Foot[]? Feet, int[] Strays)
{
    public static PlacedPoints On(Surface surface, Foot[] feet, int[] strays) =>
        new(Array.ConvertAll(feet, surface.Tiles[0].Chart.Map), feet, strays);
}

/// <summary>Lays measured points on the joint, and sees that they are on its surface and in its units.</summary>
internal sealed class ScanPlacer(Table table, GapColumns columns, JointDraft draft)
{
    private const int PointsForPlane = 5000;

    private readonly PlaceColumns _places = columns.Places!;

    public PlacedPoints Place(List<Vector3D> points) =>
        _places.HasAllThree && draft.Finder.SurfaceFor(points) is Surface surface
            ? PlaceOn(surface, points)
            : PlaceFlat(points);

    private PlacedPoints PlaceOn(Surface surface, List<Vector3D> points)
    {
        bool IsStray(Foot foot) => surface.HeightOf(foot) > OffPlanePoints.ThickestStack;
        bool Fits(double scale) =>
            Some(points).Any(point => surface.FootOf(point * scale).Step.Length <= OffPlanePoints.ThickestStack);
        double scale = ScaleFor(Fits, Fits);
        Foot[] feet = [.. points.AsParallel().AsOrdered().Select(point => surface.FootOf(point * scale))];
        int[] strays = [.. Enumerable.Range(0, feet.Length).Where(point => IsStray(feet[point]))];
        double size = draft.NodePlaces.Max(node => (node - draft.NodePlaces[0]).Length);
        if (feet.All(foot => IsStray(foot) || foot.Step.Length > size))
        {
            throw new InputException(
                table.Path, null, $"its points lie at least {feet.Min(foot => foot.Step.Length):G4} "
                + "mm from the nodes; see that they are of this joint, and in the same coordinates and units");
        }

        Drop(strays, "surface");
        return PlacedPoints.On(surface, feet, strays);
    }

    private PlacedPoints PlaceFlat(List<Vector3D> points)
    {
        (double X, double Y)[] nodes = draft.Finder.ShadowsFor(table.Path);
        (JointPlane plane, double size) = (PlaneFor(points), Box.Around(nodes).Diagonal);
        (double X, double Y)[] Laid(double scale) => [.. points.Select(point => _places.OnJoint(point * scale, plane))];
        bool Covers(double scale) =>
            Box.Around(Laid(scale)) is var box && nodes.All(node => box.DistanceTo(node) <= 0.5 * size);
        double scale = ScaleFor(Covers, scale => Covers(scale) && Box.Around(Laid(scale)).Diagonal <= 3 * size);
        if (!_places.HasAllThree || plane != draft.PlaneOrXy)
            return new PlacedPoints(Laid(scale), null, []);

        int[] strays = OffPlanePoints.Find(points.ConvertAll(point => point * scale), table.Path, draft);
        Drop(strays, "plane");
        return new PlacedPoints(Laid(scale), null, strays);
    }

    private static Vector3D[] Some(List<Vector3D> points) =>
        [.. points.Where((_, index) => index % (1 + points.Count / PointsForPlane) == 0)];

    private void Drop(int[] strays, string surface)
    {
        table.Report.Drop($"points off the joint's {surface}", strays.Length);
        if (strays.Length > 0)
        {
            draft.Warn(table.Path, $"{strays.Length:N0} of its points lie over {OffPlanePoints.ThickestStack} mm off "
                + $"the {surface} of the nodes, and are left out");
        }
    }

    /// <summary>Coordinates that name no unit are in that of the gaps if only then do they cover the joint.</summary>
    private double ScaleFor(Func<double, bool> mayFit, Func<double, bool> fitsWell)
    {
        Column gaps = columns.Samples[0];
        if (!_places.Columns.All(table.Units.IsAssumedFor) || table.Units.StatedFor(gaps) is not Unit unit || mayFit(1))
            return 1;
        double scale = unit.Size / table.Units.AssumedLength;
        if (!fitsWell(scale))
            return 1;
        draft.Warn(
            table.Path,
            $"the coordinates name no unit, and are taken in {unit.Name}, since only so do they cover the joint");
        _places.Columns.ToList().ForEach(column => table.Units.Borrow(column, unit, gaps));
        return scale;
    }

    private JointPlane PlaneFor(List<Vector3D> points)
    {
        JointPlane joint = draft.PlaneOrXy;
        if (!_places.HasAllThree)
            return joint;
        var own = JointPlane.Through(Some(points));
        if (own.IsLine || own.IsCurved
            || (own.Dropped == joint.Dropped && (own.Normal is null || joint.Normal is not null)))
            return joint;

        // A joint in another plane may have had its points given as its own x and y, beside a z of 0.
        if (draft.Plane is not null && joint.Normal is null && points.TrueForAll(point => point.Z == 0))
            return JointPlane.Xy;
        if (draft.Plane is null && own.Normal is null)
        {
            draft.Warn(
                table.Path, $"the points lie in the {own.Name} plane, so those two coordinates serve as x and y");
            return own;
        }

        Vector3D NormalOf(JointPlane plane) => plane.Normal ?? Vector3D.Axis(plane.Dropped);
        bool isUnknown = draft.IsStored && draft.Plane is null;
        if (Math.Abs(NormalOf(own).Dot(NormalOf(joint))) > 0.5 && !isUnknown)
            return joint;
        throw new InputException(table.Path, null, isUnknown
            ? "the points lie in a tilted plane, and this stored model does not know its own; give the joint's file "
                + "instead of its id"
            : $"the points do not lie in the joint's plane, which is nearest to {joint.Name}; name their x, y and z "
                + "under \"columns\"");
    }
}
