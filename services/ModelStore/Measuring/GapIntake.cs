using FixtureMesh.Fitting.Measuring;
using FixtureMesh.Hosting;
using FixtureMesh.Hosting.Calls;
using FixtureMesh.ModelStore.Storage;
using FixtureMesh.V1;

namespace FixtureMesh.ModelStore.Measuring;

/// <summary>Has the measured gaps of a request fitted and judged, within the memory that the store has.</summary>
internal sealed class GapIntake(ModelFolder folder, MemoryGate memory)
{
    private const int MostKnownSamples = 50;

    /// <param name="request">Its joint has passed the checks of its shape.</param>
    public Task<FittedGaps> FitAsync(CreateModelRequest request, CancellationToken cancellation)
    {
        Joint joint = request.Joint;
        Refusal.Unless(
            joint.Samples.Count + joint.GapArrayIds.Count == 0, "gap_tables", "give either these or the joint's gaps");
        var tables = new TableDelivery(joint, request.GapTables, folder);
        string? plane = request.GapTables.FirstOrDefault(table => table.HasNodePlane)?.NodePlane;
        var measurer = new Measurer(joint, plane, cancellation)
        {
            AreOwnGaps = request.AreOwnGaps,
            AreFastened = joint.MeasuredWith.Count > 0,
        };
        Origin origin = request.AreOwnGaps ? Origin.JointFile : Origin.Tables;
        return FitAsync(measurer, "gap_tables", tables.Bytes, () => [tables.Read(origin)], cancellation);
    }

    /// <param name="joint">The stored joint with the request's fasteners. Its gaps are the known ones.</param>
    public Task<FittedGaps> FitAsync(ReplaceGapsRequest request, Joint joint, CancellationToken cancellation)
    {
        Refusal.Unless(request.Samples.Count + request.GapTables.Count > 0, "samples", "at least one is required");
        Refusal.Unless(request.Samples.Count * request.GapTables.Count == 0, "samples", "give either these or tables");
        var measurer = new Measurer(joint, nodePlane: null, cancellation)
        {
            AreFastened = joint.MeasuredWith.Count > 0,
        };
        double[] known = KnownGapsOf(joint);
        Delivery Completed(Delivery delivery, int index)
        {
            foreach ((PointTable table, double gap) in delivery.Tables.Zip(known))
                table.Given.KnownGap = gap;
            GapTable? first = delivery.Tables.Select(table => table.Given).FirstOrDefault(table => !table.HasUniform);
            first?.Warnings.AddRange(index == 0 ? request.MeasurementWarnings : []);
            return delivery;
        }

        if (request.Samples.Count > 0)
        {
            var samples = new SampleDeliveries(joint, SentSample.AllOf(request));
            return FitAsync(measurer, "samples", samples.Bytes, () => samples.Read().Select(Completed), cancellation);
        }

        var tables = new TableDelivery(joint, request.GapTables, folder);
        return FitAsync(
            measurer, "gap_tables", tables.Bytes, () => [Completed(tables.Read(Origin.Tables), 0)], cancellation);
    }

    private static MeasuredGaps Fit(Measurer measurer, Delivery delivery)
    {
        try
        {
            return measurer.Take(delivery.Tables);
        }
        catch (MeasurementException refusal)
        {
            throw Refusal.Invalid(delivery.Fields[refusal.InterfaceIndex], refusal.Message);
        }
    }

    private async Task<FittedGaps> FitAsync(
        Measurer measurer, string field, long bytes, Func<IEnumerable<Delivery>> read, CancellationToken cancellation)
    {
        if (Memory.Shortfall(bytes) is string shortfall)
            throw Refusal.Of(Grpc.Core.StatusCode.FailedPrecondition, field, shortfall);
        using IDisposable room = await memory.ReserveAsync(bytes, cancellation);
        return new FittedGaps([.. read().Select(delivery => (delivery, Fit(measurer, delivery)))], folder);
    }

    /// <summary>For each interface, the size of a typical sample's gaps, or that which its record has kept.</summary>
    private double[] KnownGapsOf(Joint joint)
    {
        double Typical(string arrayId, Interface face)
        {
            IEnumerable<double[]> samples = folder.ReadRows(arrayId, face.Nodes.Length).Take(MostKnownSamples);
            double[] sizes = [.. samples.Select(GapUnits.SizeOf).Order()];
            return sizes[sizes.Length / 2];
        }

        double Known(Interface face, int pair) =>
            joint.Measurements.FirstOrDefault(record => record.InterfaceIndex == pair && record.KnownGap > 0)?.KnownGap
            ?? Typical(joint.GapArrayIds[pair], face);
        return [.. new JointStack(joint).Interfaces.Select(Known)];
    }
}
