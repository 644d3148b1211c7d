using FixtureMesh.Fitting.Gaps;
using FixtureMesh.Fitting.Geometry;
using FixtureMesh.Formats.Joints;
using FixtureMesh.Formats.Tables;

namespace FixtureMesh.Formats.Gaps;

/// <summary>Lays a table's points on the joint, by whichever coordinates it has and in whichever unit.</summary>
internal sealed class ScanPlacer(Table table, GapColumns columns, JointDraft draft)
    : PointPlacer(draft.Zone, new TableLog(table, draft), columns.Places!.HasAllThree)
{
    private readonly PlaceColumns _places = columns.Places!;

    protected override (double X, double Y) OnJoint(Vector3D point, JointPlane plane) => _places.OnJoint(point, plane);

    /// <summary>Coordinates that name no unit are in that of the gaps if only then do they cover the joint.</summary>
    protected override double ScaleFor(Func<double, bool> mayFit, Func<double, bool> fitsWell)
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
}
