using System.Runtime.InteropServices;
using FixtureMesh.Fitting.Gaps;
using FixtureMesh.Fitting.Measuring;
using FixtureMesh.Hosting.Calls;
using FixtureMesh.V1;

namespace FixtureMesh.ModelStore.Measuring;

/// <summary>Reads the samples of a call as tables, so that they take the same way as those of a file.</summary>
internal sealed class SampleDeliveries(Joint joint, IList<SentSample> samples)
{
    private readonly JointStack _stack = new(joint);

    public long Bytes => Delivery.BytesFor(
        samples.SelectMany(sample => sample.Survey.Scans).Select(scan => scan.Gaps.Count).DefaultIfEmpty().Max(),
        samples.Sum(sample => _stack.ContactPoints + sample.Survey.Scans.Sum(scan => (long)scan.Gaps.Count)));

    /// <summary>Samples that follow each other with gaps for every node share a table.</summary>
    public IEnumerable<Delivery> Read()
    {
        int scans = samples.Sum(sample => sample.Survey.Scans.Count);
        Refusal.Unless(scans <= Limits.Scans, "samples", $"may have up to {Limits.Scans} scans");
        for (int first = 0, count; first < samples.Count; first += count)
        {
            string unit = samples[first].Survey.GapUnit;
            count = samples.Skip(first)
                .TakeWhile(sample => sample.Survey.Scans.Count == 0 && sample.Survey.GapUnit == unit)
                .Count();
            yield return count > 0 ? OfNodes(first, count) : OfScans(first);
            count = Math.Max(count, 1);
        }
    }

    private static PointTable TableOf(double[] values, MeasuredPoints points, SentSample[] aircraft)
    {
        string unit = aircraft[0].Survey.GapUnit;
        points.ArrayId = Hashes.Of(MemoryMarshal.AsBytes(values.AsSpan()));
        (points.GapColumns, points.Groups, points.GapUnit) = (aircraft.Length, 1, unit);
        points.NamesAircraft = aircraft.All(sample => sample.Name.Length > 0);
        points.Columns.Add(new ColumnUse
        {
            Use = "gap",
            Count = aircraft.Length,
            Unit = unit.Length > 0 ? unit : "mm",
            UnitSource = unit.Length > 0 ? "gap_unit" : "assumption",
        });
        var table = new GapTable { Points = points, Aircraft = { aircraft.Select(sample => sample.Name) } };
        return new PointTable(table, values);
    }

    /// <summary>A code for a missed point stays as it was sent.</summary>
    private static double InMm(double gap, double scale) => MissingValues.IsCode(gap, scale) ? gap : gap * scale;

    private double ScaleOf(int sample)
    {
        string unit = samples[sample].Survey.GapUnit;
        double scale = unit.Length == 0 ? 1 : GapUnits.All.FirstOrDefault(known => known.Name == unit).Size;
        string names = string.Join(", ", GapUnits.All.Select(known => known.Name));
        Refusal.Unless(scale > 0, $"{samples[sample].Field}.gap_unit", $"must be one of {names}");
        return scale;
    }

    private Delivery OfNodes(int first, int count)
    {
        SentSample[] aircraft = [.. samples.Skip(first).Take(count)];
        foreach (SentSample sample in aircraft)
        {
            Refusal.Unless(
                sample.Survey.Gaps.Count == _stack.ContactPoints && sample.Survey.Gaps.All(double.IsFinite),
                $"{sample.Field}.gaps",
                $"must hold {_stack.ContactPoints} finite gaps, one per interface and node");
        }

        (double scale, int point) = (ScaleOf(first), 0);
        double[] NextRow(int node)
        {
            int at = point++;
            return [node, .. aircraft.Select(sample => InMm(sample.Survey.Gaps[at], scale))];
        }

        PointTable Of(Interface face) => TableOf(
            [.. face.Nodes.SelectMany(NextRow)], new() { Placing = Placing.Nodes, Count = face.Nodes.Length },
            aircraft);
        string field = count == 1 ? $"{samples[first].Field}.gaps" : "samples";
        return new Delivery(
            Origin.Nodes, Array.ConvertAll(_stack.Interfaces, Of), Array.ConvertAll(_stack.Interfaces, _ => field));
    }

    private Delivery OfScans(int index)
    {
        (MeasuredSample sample, string field) = (samples[index].Survey, $"{samples[index].Field}.scans");
        Refusal.Unless(sample.Gaps.Count == 0, field, "give either these or gaps");
        int[] scans = Match(sample.Scans, field);
        string[] fields = Array.ConvertAll(scans, scan => $"{field}[{scan}]");
        PointTable Of(int scan, string scanField) => TableOf(
            RowsOf(sample.Scans[scan], ScaleOf(index), scanField),
            new() { Placing = Placing.Coordinates, Count = sample.Scans[scan].Gaps.Count },
            [samples[index]]);
        return new Delivery(Origin.Scans, [.. scans.Zip(fields, Of)], fields);
    }

    private static double[] RowsOf(Scan scan, double scale, string field)
    {
        int count = scan.Gaps.Count;
        Refusal.Unless(
            count > 0 && scan.X.Count == count && scan.Y.Count == count && (scan.Z.Count == 0 || scan.Z.Count == count),
            field,
            "x, y and gaps, and z if it is given, must hold one value for each point");
        Refusal.Unless(
            scan.X.Concat(scan.Y).Concat(scan.Z).All(double.IsFinite), field, "has a coordinate that is not finite");
        double[] RowOf(double gap, int at) =>
            [scan.X[at], scan.Y[at], scan.Z.Count > 0 ? scan.Z[at] : double.NaN, InMm(gap, scale)];
        return [.. scan.Gaps.SelectMany(RowOf)];
    }

    /// <summary>The index of each interface's scan.</summary>
    private int[] Match(IList<Scan> scans, string field)
    {
        string pairs = string.Join("; ", _stack.Interfaces.Select(joint.NameOf));
        Refusal.Unless(scans.Count == _stack.Interfaces.Length, field, $"must hold one scan for each of: {pairs}");
        int[] all = [.. Enumerable.Range(0, scans.Count)];
        if (scans is [{ Between.Count: 0 }])
            return all;
        bool IsOf(Interface face, int scan) => scans[scan].Between.Order(StringComparer.Ordinal)
            .SequenceEqual(
                new[] { joint.Parts[face.Upper].Name, joint.Parts[face.Lower].Name }.Order(StringComparer.Ordinal));
        return Array.ConvertAll(_stack.Interfaces, face => Array.FindAll(all, scan => IsOf(face, scan)) is [int only]
            ? only
            : throw Refusal.Invalid(field, $"must hold one scan between {joint.NameOf(face)}"));
    }
}
