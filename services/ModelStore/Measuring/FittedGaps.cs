using System.Runtime.InteropServices;
using FixtureMesh.Fitting.Measuring;
using FixtureMesh.ModelStore.Storage;
using FixtureMesh.V1;

namespace FixtureMesh.ModelStore.Measuring;

/// <summary>Gaps that are fitted and judged, and wait for the joint's parts to be reduced.</summary>
internal sealed class FittedGaps(IReadOnlyList<(Delivery Delivery, MeasuredGaps Gaps)> fitted, ModelFolder folder)
{
    /// <summary>Every table's record, whether the joint keeps it or not.</summary>
    public List<Measurement> Records { get; } = [];

    public IEnumerable<string> Samples => fitted.SelectMany(each => each.Gaps.Samples);

    /// <summary>Puts the gaps and their records in a joint whose parts have their compliances.</summary>
    public void StoreIn(Joint joint)
    {
        var stack = new JointStack(joint);
        joint.Samples.Clear();
        joint.Samples.AddRange(Samples);
        joint.GapArrayIds.Clear();
        foreach ((int pair, Interface face) in stack.Interfaces.Index())
        {
            PairGaps[] gaps = [.. fitted.Select(each => each.Gaps.Pairs[pair])];
            if (joint.MeasuredWith.Count == 0)
                SettleInterferences(gaps, joint, new(() => ComplianceOf(joint, stack, face)));
            joint.GapArrayIds.Add(Store(gaps is [PairGaps only] ? only.Gaps : [.. gaps.SelectMany(each => each.Gaps)]));
        }

        joint.Measurements.Clear();
        joint.Scans.Clear();
        int firstSample = 0;
        foreach ((Delivery delivery, MeasuredGaps gaps) in fitted)
        {
            Record(delivery, gaps, firstSample, joint);
            firstSample += gaps.Samples.Length;
        }
    }

    private static void SettleInterferences(PairGaps[] gaps, Joint joint, Lazy<double[]> compliance)
    {
        foreach (PairGaps pair in gaps.Where(pair => pair.Log is not null && pair.Gaps.Min() < 0))
            Interferences.Settle(pair.Gaps, compliance.Value, joint.FastenerForce, pair.Log!);
    }

    private static FittedScan AsScan(Measurement record)
    {
        var scan = new FittedScan
        {
            Sample = record.FirstSample,
            InterfaceIndex = record.InterfaceIndex,
            ArrayId = record.Points.ArrayId,
            Points = record.Points.Count,
            GapArrayId = record.GapArrayId,
            Residual = record.Fit.Residual,
            FarthestNode = record.Fit.FarthestNode,
            Outliers = record.Fit.Outliers,
            Warnings = { record.Warnings },
        };
        if (record.Fit.HasLeftOutError)
            scan.LeftOutError = record.Fit.LeftOutError;
        return scan;
    }

    private void Record(Delivery delivery, MeasuredGaps gaps, int firstSample, Joint joint)
    {
        foreach ((int pair, PairGaps measured) in gaps.Pairs.Index())
        {
            Measurement? record = measured.Log?.ToRecord(firstSample, joint.GapArrayIds[pair], values => Store(values));
            if (record is null)
                continue;
            Records.Add(record);

            // Gaps that were given for every node, and raise no doubt, are their own record.
            bool isPlain = record is { Fit: null, Warnings.Count: 0, Dropped.Count: 0 };
            if (isPlain && delivery.Origin is Origin.JointFile or Origin.Nodes)
                continue;
            if (delivery.Origin is Origin.Scans or Origin.Nodes)
                Store(delivery.Tables[pair].Values.Span);
            joint.Measurements.Add(record);
            if (delivery.Origin == Origin.Scans)
                joint.Scans.Add(AsScan(record));
        }
    }

    /// <summary>How far a unit force at each of a pair's nodes closes the gap there.</summary>
    private double[] ComplianceOf(Joint joint, JointStack stack, Interface face)
    {
        double[] Of(int part) => joint.Parts[part].Rigid
            ? new double[face.Nodes.Length]
            : stack.OnInterface(face, part, folder.ReadDiagonal(joint.Parts[part], stack.NodesOf(part).Length));
        return [.. Of(face.Upper).Zip(Of(face.Lower), (upper, lower) => upper + lower)];
    }

    private string Store(ReadOnlySpan<double> values) => folder.Arrays.Add(MemoryMarshal.AsBytes(values));
}
