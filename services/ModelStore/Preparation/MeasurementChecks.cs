using FixtureMesh.Hosting.Calls;
using FixtureMesh.ModelStore.Storage;
using FixtureMesh.V1;

namespace FixtureMesh.ModelStore.Preparation;

/// <summary>The checks of the records that say where a joint's gaps came from.</summary>
internal static class MeasurementChecks
{
    /// <summary>A run's first event repeats the records, and must fit in every event store.</summary>
    private const int MostBytes = 600_000;

    public static void Check(Joint joint, ModelFolder folder)
    {
        int bytes = joint.Measurements.Sum(record => record.CalculateSize())
            + joint.Scans.Sum(scan => scan.CalculateSize());
        Refusal.Unless(
            joint.Measurements.Count <= Limits.Scans && bytes <= MostBytes,
            "joint.measurements",
            $"may be up to {Limits.Scans} records of {MostBytes:N0} bytes in all; send fewer aircraft at once");
        foreach ((int index, FittedScan scan) in joint.Scans.Index())
        {
            (string field, long values) = ($"joint.scans[{index}]", (long)JointLookups.ScanValues * scan.Points);
            Refusal.Unless((uint)scan.Sample < joint.Samples.Count, field + ".sample", "is not the index of a sample");
            JointChecks.CheckArray(folder, scan.ArrayId, values, $"{scan.Points} points", field + ".array_id");
        }

        foreach ((int index, Measurement record) in joint.Measurements.Index())
        {
            string field = $"joint.measurements[{index}]";
            bool IsSample(int sample) => (uint)sample < joint.Samples.Count;
            Refusal.Unless(record.SampleOrder.Append(record.FirstSample).All(IsSample), field, "names no sample");
            CheckPoints(record.Points ?? new(), folder, field + ".points");
            CheckFitError(record, joint, folder, field + ".fit");
        }
    }

    public static void CheckPoints(MeasuredPoints points, ModelFolder folder, string field)
    {
        Refusal.Unless(
            points.Placing != Placing.Unspecified && Enum.IsDefined(points.Placing), field, "needs a placing");
        bool AreAircraft(int count) => count > 0 && count <= Limits.Samples;
        Refusal.Unless(
            AreAircraft(points.GapColumns) && AreAircraft(points.Groups),
            field,
            $"must have from 1 to {Limits.Samples:N0} gap columns, and as many groups");
        Refusal.Unless(
            points.Count > 0 && points.Count <= Limits.TablePoints
                && (long)points.Count * points.GapColumns <= Limits.GapValues,
            field + ".count",
            $"must be from 1 to {Limits.TablePoints:N0} points, with up to {Limits.GapValues:N0} gaps");
        Refusal.Unless(
            points.Cap >= 0 && points.SpareCoordinateScale is >= 0 and < 1e9, field, "has a cap or a scale below 0");
        long values = (long)points.Count * points.RowLength();
        JointChecks.CheckArray(folder, points.ArrayId, values, $"{points.Count} points", field + ".array_id");
    }

    private static void CheckFitError(Measurement record, Joint joint, ModelFolder folder, string field)
    {
        if (record.Fit is not { ErrorArrayId.Length: > 0 } fit)
            return;
        Interface? face = new JointStack(joint).Interfaces.ElementAtOrDefault(record.InterfaceIndex);
        int[] samples = [.. record.SamplesOf().Take(joint.Samples.Count + 1)];
        bool areItsAircraft = samples.Length == record.Points.AircraftCount() && samples.Max() < joint.Samples.Count;
        Refusal.Unless(face is not null && areItsAircraft, field, "is of no interface and samples of the joint");
        Refusal.Unless(fit.ErrorLength is >= 1 and <= 1e6, field + ".error_length", "must be from 1 mm to 1 km");
        long values = (long)face.Nodes.Length * samples.Length;
        JointChecks.CheckArray(folder, fit.ErrorArrayId, values, "its nodes and aircraft", field + ".error_array_id");
    }
}
