using FixtureMesh.Fitting.Gaps;
using FixtureMesh.Fitting.Geometry;
using FixtureMesh.Hosting.Calls;
using FixtureMesh.V1;

namespace FixtureMesh.ModelStore.Preparation;

/// <summary>
/// Brings one scan of a request to the nodes, as the tool does a table, and keeps the record of that.
/// </summary>
/// <param name="field">The scan's place in the request.</param>
internal sealed class ScanFit(Scan scan, string field) : FitLog
{
    /// <summary>Points that spread over so many times the joint's size are more likely in another unit.</summary>
    private const double WidestSpread = 5;

    private const double Farthest = 1e12;

    public FittedScan Record { get; } = new() { Points = scan.Gaps.Count };

    /// <summary>A program may pass over a warning.</summary>
    public override bool IsStrict => true;

    public double[] At(Zone zone, JointStack stack, Interface face)
    {
        int count = scan.Gaps.Count;
        Refusal.Unless(
            count > 0 && scan.X.Count == count && scan.Y.Count == count && (scan.Z.Count == 0 || scan.Z.Count == count),
            field,
            "x, y and gaps, and z if it is given, must hold one value for each point");
        List<Vector3D> places = [.. Enumerable.Range(0, count).Select(PlaceOf)];
        PlacedPoints placed = new PointPlacer(zone, this, hasAllThree: scan.Z.Count > 0).Place(places);
        int[] kept = [.. Enumerable.Range(0, count).Where(point => Array.BinarySearch(placed.Strays, point) < 0)];
        RequireJointsSize(zone, [.. kept.Where(point => !double.IsNaN(GapOf(point))).Select(PlaceOf)]);
        var repeats = new Repeats(this);
        Survey survey = repeats.Merge(
            new Survey(
                ["the scan"],
                Array.ConvertAll(kept, point => placed.Places[point]),
                null,
                [Array.ConvertAll(kept, GapOf)])
            {
                Feet = placed.Feet is null ? null : Array.ConvertAll(kept, point => placed.Feet[point]),
            });
        repeats.Report();
        return new NodeGaps(this, new GapTarget(zone, stack, face)).Of([survey]);
    }

    /// <summary>The scan as it is stored.</summary>
    public double[] Values() =>
        [.. scan.Gaps.SelectMany((gap, i) =>
            new[] { scan.X[i], scan.Y[i], scan.Z.Count > 0 ? scan.Z[i] : double.NaN, gap })];

    public override void Warn(string warning) => Record.Warnings.Add(warning);

    /// <summary>All that is dropped is warned of too.</summary>
    public override void Drop(string reason, int count)
    {
    }

    public override void Report(FitReport fit)
    {
        (Record.Residual, Record.FarthestNode, Record.Outliers) = (fit.Residual, fit.FarthestNode, fit.Outliers);
        if (fit.LeftOutError is double error)
            Record.LeftOutError = error;
    }

    public override Exception Error(string cause) => Refusal.Invalid(field, cause);

    private static double SpreadOf(List<Vector3D> places) =>
        Enumerable.Range(0, 3).Max(axis => places.Max(place => place[axis]) - places.Min(place => place[axis]));

    private void RequireJointsSize(Zone zone, List<Vector3D> places)
    {
        (double spread, double size) = (places.Count > 0 ? SpreadOf(places) : 0, SpreadOf(zone.Places));
        if (size > 0 && spread > WidestSpread * size)
        {
            throw Error($"its points spread over {spread:G4} mm and the joint over {size:G4} mm; "
                + "see that they are in mm, and send only those at the joint");
        }
    }

    private Vector3D PlaceOf(int point) =>
        new Vector3D(scan.X[point], scan.Y[point], scan.Z.Count > 0 ? scan.Z[point] : 0) is { Length: < Farthest } place
            ? place
            : throw Error($"point {point} has a coordinate that is not finite, or out of range");

    private double GapOf(int point)
    {
        double gap = scan.Gaps[point];
        if (!double.IsFinite(gap) || MissingValues.IsCode(gap, 1))
            return double.NaN;
        return Math.Abs(gap) <= MissingValues.WidestGap
            ? gap
            : throw Error($"point {point} has a gap of {gap:G6} mm; check the unit, or send NaN if it was missed");
    }
}
