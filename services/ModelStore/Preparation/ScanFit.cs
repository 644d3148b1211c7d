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
    /// <summary>A program may pass over a warning, so a scan that misses this share of the zone is refused.</summary>
    private const double MostUnmeasured = 0.25;

    private const double Farthest = 1e12;

    public FittedScan Record { get; } = new() { Points = scan.Gaps.Count };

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

    public override void NoteUnmeasured(string warning, double share) =>
        Warn(share <= MostUnmeasured ? warning : throw Error($"too little of the zone is measured: {warning}"));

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
