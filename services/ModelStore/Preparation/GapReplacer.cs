using System.Runtime.InteropServices;
using FixtureMesh.Fitting.Geometry;
using FixtureMesh.Hosting;
using FixtureMesh.Hosting.Calls;
using FixtureMesh.ModelStore.Storage;
using FixtureMesh.V1;

namespace FixtureMesh.ModelStore.Preparation;

/// <summary>Gives a stored joint other gaps: those of its nodes, or measurements that it fits and keeps.</summary>
internal sealed class GapReplacer(ModelFolder folder, MemoryGate memory)
{
    /// <summary>About what a fit takes for each measured point.</summary>
    private const int BytesPerPoint = 300;

    public async Task ReplaceAsync(Joint joint, IList<GapSample> samples, CancellationToken cancellation)
    {
        var stack = new JointStack(joint);
        Refusal.Unless(samples.Count > 0, "samples", "at least one is required");
        Refusal.Unless(
            samples.Sum(sample => sample.Scans.Count) <= Limits.Scans, "samples",
            $"may have up to {Limits.Scans} scans");
        long points = samples.SelectMany(sample => sample.Scans).Select(scan => scan.Gaps.Count).DefaultIfEmpty().Max();
        long bytes = BytesPerPoint * points + 2L * sizeof(double) * samples.Count * stack.ContactPoints;
        if (Memory.Shortfall(bytes) is string shortfall)
            throw Refusal.Of(Grpc.Core.StatusCode.FailedPrecondition, "samples", shortfall);
        using IDisposable room = await memory.ReserveAsync(bytes, cancellation);

        var zone = new Lazy<Zone>(() => new Zone(joint).Restore());
        joint.Scans.Clear();
        double[][][] bySample = new double[samples.Count][][];
        foreach ((int index, GapSample sample) in samples.Index())
        {
            cancellation.ThrowIfCancellationRequested();
            bySample[index] = sample.Scans.Count > 0
                ? Fit(zone.Value, stack, sample, index)
                : Split(stack, sample, index);
        }

        joint.Samples.Clear();
        joint.Samples.AddRange(samples.Select(sample => sample.Name));
        for (int face = 0; face < stack.Interfaces.Length; face++)
            joint.GapArrayIds[face] = Store([.. bySample.SelectMany(gaps => gaps[face])]);
        foreach (FittedScan scan in joint.Scans)
            scan.GapArrayId = joint.GapArrayIds[scan.InterfaceIndex];
    }

    private static double[][] Split(JointStack stack, GapSample sample, int index)
    {
        Refusal.Unless(
            sample.Gaps.Count == stack.ContactPoints && sample.Gaps.All(double.IsFinite),
            $"samples[{index}].gaps",
            $"must hold {stack.ContactPoints} finite gaps, one per interface and node");
        int end = 0;
        double[] gaps = [.. sample.Gaps];
        return Array.ConvertAll(stack.Interfaces, face => gaps[end..(end += face.Nodes.Length)]);
    }

    /// <summary>The index of each interface's scan.</summary>
    private static int[] Match(Joint joint, JointStack stack, IList<Scan> scans, string field)
    {
        string pairs = string.Join("; ", stack.Interfaces.Select(joint.NameOf));
        Refusal.Unless(scans.Count == stack.Interfaces.Length, field, $"must hold one scan for each of: {pairs}");
        int[] all = [.. Enumerable.Range(0, scans.Count)];
        if (scans is [{ Between.Count: 0 }])
            return all;
        bool IsOf(Interface face, int scan) => scans[scan].Between.Order(StringComparer.Ordinal)
            .SequenceEqual(
                new[] { joint.Parts[face.Upper].Name, joint.Parts[face.Lower].Name }.Order(StringComparer.Ordinal));
        return Array.ConvertAll(stack.Interfaces, face => Array.FindAll(all, scan => IsOf(face, scan)) is [int only]
            ? only
            : throw Refusal.Invalid(field, $"must hold one scan between {joint.NameOf(face)}"));
    }

    private double[][] Fit(Zone zone, JointStack stack, GapSample sample, int index)
    {
        string field = $"samples[{index}].scans";
        Refusal.Unless(sample.Gaps.Count == 0, field, "give either these or gaps");
        double[] FitOne(int scan, int face)
        {
            var fit = new ScanFit(sample.Scans[scan], $"{field}[{scan}]");
            double[] gaps = fit.At(zone, stack, stack.Interfaces[face]);
            (fit.Record.Sample, fit.Record.InterfaceIndex, fit.Record.ArrayId) = (index, face, Store(fit.Values()));
            zone.Joint.Scans.Add(fit.Record);
            return gaps;
        }

        return [.. Match(zone.Joint, stack, sample.Scans, field).Select(FitOne)];
    }

    private string Store(double[] values) => folder.Arrays.Add(MemoryMarshal.AsBytes(values.AsSpan()));
}
