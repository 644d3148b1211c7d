using FixtureMesh.Hosting;
using FixtureMesh.Hosting.Calls;
using FixtureMesh.Hosting.Transport;
using FixtureMesh.Mechanics.Condensation;
using FixtureMesh.Mechanics.Joints;
using FixtureMesh.Mechanics.Straining;
using FixtureMesh.V1;
using Grpc.Core;
using PartInside = FixtureMesh.Mechanics.Straining.PartInside;

namespace FixtureMesh.ContactSolver.Caching;

/// <param name="Room">The memory that it holds.</param>
internal sealed record LoadedInside(PartInside Inside, IDisposable Room);

/// <summary>Reads a part's inside from the model store, and factors its stiffness.</summary>
internal sealed class InsideLoader(Peers peers, Retries retries, MemoryGate gate, Settings settings)
{
    private const string Field = "criterion.strain";

    /// <summary>The terms are held as they came and by row.</summary>
    private const int Copies = 2;

    /// <summary>0 in the setting makes every part's strain go by sparse solves, as that of a large part does.</summary>
    private readonly long _mostDenseBytes = (long)(Memory.Megabyte
        * settings.Number("DENSE_STRAIN_MB", PartInside.MostDenseBytes / Memory.Megabyte, 0, 2000));

    /// <param name="held">The memory that the caller holds already.</param>
    public async Task<LoadedInside> LoadAsync(Part part, int nodes, IDisposable[] held, CancellationToken stop)
    {
        long needed = Copies * 3L * sizeof(double) * (part.Inside.StiffnessTerms + part.Inside.GaugeTerms), kept = 0;
        void Reserve(long more)
        {
            if (Memory.Shortfall(needed + (kept += more)) is string shortfall)
                throw Refusal.Of(StatusCode.FailedPrecondition, Field, $"for the inside of {part.Name}, {shortfall}");
        }

        Reserve(0);
        PartInside inside;
        using (await gate.ReserveAsync(needed, stop, held))
            inside = Factor(part, await ReadAsync(part.Inside, stop), nodes, Reserve);
        return new LoadedInside(inside, await gate.ReserveAsync(kept, stop, held));
    }

    private PartInside Factor(Part part, GaugedPart whole, int nodes, Action<long> reserve)
    {
        try
        {
            return new PartInside(whole, nodes, settings.Threads, reserve, _mostDenseBytes);
        }
        catch (InvalidJointException fault)
        {
            throw Refusal.Of(StatusCode.FailedPrecondition, Field, $"the inside of {part.Name}: {fault.Message}");
        }
    }

    private async Task<GaugedPart> ReadAsync(V1.PartInside stored, CancellationToken stop)
    {
        SparseStiffness stiffness = stored.Stiffness;
        double[] terms = await ReadArrayAsync(stiffness.TermsArrayId, 3, stored.StiffnessTerms, stop);
        double[] normals = await ReadArrayAsync(stiffness.NormalsArrayId, 3, stored.NormalTerms, stop);
        double[] gauges = await ReadArrayAsync(stored.GaugesArrayId, 3, stored.GaugeTerms, stop);
        double[] faces = await ReadArrayAsync(stored.FacesArrayId, GaugedFace.Values, stored.Faces, stop);
        var whole = new SparsePart(stiffness.Freedoms, terms, normals, stiffness.Supports);
        return new GaugedPart(whole, gauges, [.. faces.Chunk(GaugedFace.Values).Select(face => GaugedFace.Of(face))])
        {
            TemporarySupports = [.. stiffness.TemporarySupports],
        };
    }

    private Task<double[]> ReadArrayAsync(string id, int rowLength, long rows, CancellationToken stop) =>
        retries.RunAsync(
            async token =>
            {
                double[] values = new double[rows * rowLength];
                void Keep(int row, double[] read) => read.CopyTo(values, row * rowLength);
                await peers.Models.ReadRowsAsync(id, rowLength, Keep, token);
                return values;
            },
            stop);
}
