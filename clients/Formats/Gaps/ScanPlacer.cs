using FixtureMesh.Formats.Geometry;
using FixtureMesh.Formats.Joints;
using FixtureMesh.Formats.Tables;

namespace FixtureMesh.Formats.Gaps;

/// <summary>Lays measured points on the joint, and sees that they are in its plane and its units.</summary>
internal sealed class ScanPlacer(Table table, GapColumns columns, JointDraft draft)
{
    private const int PointsForPlane = 5000;

    private readonly PlaceColumns _places = columns.Places!;
    private readonly Box _zone = Box.Around(draft.Joint.Nodes.Select(node => (node.X, node.Y)));

    /// <summary>Each point's place on the joint, and the points that are of another surface.</summary>
    public ((double X, double Y)[] Places, int[] Strays) Place(List<Vector3D> points)
    {
        JointPlane plane = PlaneFor(points);
        (double X, double Y)[] Laid(double scale) => [.. points.Select(point => _places.OnJoint(point * scale, plane))];
        double scale = ScaleFor(Laid);
        if (!_places.HasAllThree || plane != draft.PlaneOrXy)
            return (Laid(scale), []);

        int[] strays = OffPlanePoints.Find(points.ConvertAll(point => point * scale), table.Path, draft);
        table.Report.Drop("points off the joint's plane", strays.Length);
        if (strays.Length > 0)
        {
            draft.Warn(table.Path, $"{strays.Length:N0} of its points lie over {OffPlanePoints.ThickestStack} mm off "
                + "the plane of the nodes, and are left out");
        }

        return (Laid(scale), strays);
    }

    /// <summary>Coordinates that name no unit are in that of the gaps if only then do they cover the joint.</summary>
    private double ScaleFor(Func<double, (double X, double Y)[]> laid)
    {
        Column gaps = columns.Samples[0];
        if (!_places.Columns.All(table.Units.IsAssumedFor) || table.Units.StatedFor(gaps) is not Unit unit
            || Covers(laid(1)))
            return 1;
        double scale = unit.Size / table.Units.AssumedLength;
        (double X, double Y)[] scaled = laid(scale);
        if (!Covers(scaled) || Box.Around(scaled).Diagonal > 3 * _zone.Diagonal)
            return 1;
        draft.Warn(
            table.Path,
            $"the coordinates name no unit, and are taken in {unit.Name}, since only so do they cover the joint");
        _places.Columns.ToList().ForEach(column => table.Units.Borrow(column, unit, gaps));
        return scale;
    }

    private bool Covers((double X, double Y)[] points) =>
        Box.Around(points) is var box
            && draft.Joint.Nodes.All(node => box.DistanceTo((node.X, node.Y)) <= 0.5 * _zone.Diagonal);

    private JointPlane PlaneFor(List<Vector3D> points)
    {
        JointPlane joint = draft.PlaneOrXy;
        if (!_places.HasAllThree)
            return joint;
        int stride = 1 + points.Count / PointsForPlane;
        var own = JointPlane.Through([.. points.Where((_, index) => index % stride == 0)]);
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
        if (Math.Abs(NormalOf(own).Dot(NormalOf(joint))) > 0.5 && !draft.IsStored)
            return joint;
        throw new InputException(table.Path, null, draft.IsStored
            ? "the points lie in a tilted plane, and a stored model does not know its own; give the joint's file "
                + "instead of its id"
            : $"the points do not lie in the joint's plane, which is nearest to {joint.Name}; name their x, y and z "
                + "under \"columns\"");
    }
}
