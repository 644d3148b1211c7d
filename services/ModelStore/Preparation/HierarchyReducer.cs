using System.Runtime.InteropServices;
using FixtureMesh.Hosting;
using FixtureMesh.Hosting.Calls;
using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Mechanics.Condensation;
using FixtureMesh.Mechanics.Hierarchy;
using FixtureMesh.Mechanics.Joints;
using FixtureMesh.Mechanics.LooseParts;
using FixtureMesh.ModelStore.Storage;
using FixtureMesh.V1;
using FixtureMesh.Wire;

namespace FixtureMesh.ModelStore.Preparation;

/// <summary>
/// Reduces one part of a large joint to a hierarchical compliance, and stores that if it passes its probe.
/// </summary>
/// <param name="joint">Holds just the nodes that the part covers.</param>
/// <param name="field">The part's place in the request.</param>
internal sealed class HierarchyReducer(
    ModelFolder folder, Joint joint, Part part, Partition partition, string field, int threads, Action<string> report)
{
    /// <summary>
    /// In mm/N. Only rounding comes near it, on a part so soft that a newton bends it by a metre. Under fasteners of
    /// 1,000 N, the gaps were off by about four times the error, taken as a number of mm.
    /// </summary>
    private const double MostError = 1e-7;

    /// <summary>The batches of loads and responses that are held at once, as vectors over the nodes.</summary>
    private const int WorkVectors = 1500;

    private readonly PartReducer _reducer = new(folder, joint, part, field, threads, report);
    private readonly int _nodes = joint.Nodes.Count;

    /// <summary>The memory that it takes beside the part's factor, whose size is not known in advance.</summary>
    public long Bytes => (long)sizeof(double) * _nodes * (WorkVectors + (IsDense ? _nodes : 0))
        + SparseParts.BytesFor(part, folder);

    private bool IsDense => part.HasComplianceArrayId || part.HasFreeComplianceArrayId;

    /// <summary>
    /// Returns the id of the stored array. A dense part must have been stored as a compliance already.
    /// </summary>
    /// <exception cref="IncompressibleException">The part needs a dense compliance.</exception>
    public string Reduce()
    {
        if (part.Hierarchy is not null)
            return CheckGiven(part.Hierarchy);
        (Response respond, double[] expected) = part switch
        {
            _ when IsDense => OfDense(),
            { Floating: true } => OfFloating(),
            _ => OfHeld(_reducer.ReadSparse(), _nodes),
        };
        HierarchicalMatrix matrix = Peeling.Build(
            partition, respond, threads, share => report($"Compressing {part.Name}: {100 * share:F0}%"));
        if (matrix.Error > MostError)
        {
            throw new IncompressibleException($"the part bends by up to {matrix.Diagonal().Max():G2} mm under one "
                + "newton, so rounding would spoil its gaps. Give it supports, or give a shorter piece of the joint");
        }

        return Store(matrix, expected);
    }

    private static double[] UnderTheProbe(Response respond, int nodes) =>
        respond(Panel.OfColumns([ReductionProbe.Loads(nodes)])).Column(0);

    /// <summary>What is probed is the file, read back before it gets its name.</summary>
    private string Store(HierarchicalMatrix matrix, double[] expected)
    {
        using HashedFile draft = folder.Arrays.Begin();
        long values = 0;
        foreach (double[] chunk in HierarchyArray.Write(matrix))
        {
            draft.Write(MemoryMarshal.AsBytes(chunk.AsSpan()));
            values += chunk.Length;
        }

        HierarchicalMatrix stored = HierarchyArray.Read(draft.ReadBack(HierarchyArray.Chunk), partition, values);
        _reducer.RequireFit(HierarchyChecks.Misfit(stored, expected));
        return draft.Commit();
    }

    private string CheckGiven(HierarchicalCompliance given)
    {
        JointChecks.CheckArray(folder, given.ArrayId, given.Values, "its values", field + ".array_id");
        Refusal.Unless(given.Values % HierarchyArray.Chunk == 0, field + ".values", "must be a multiple of 4096");
        RequireMemory(2 * sizeof(double) * given.Values);
        report($"Checking the compliance of {part.Name}");
        HierarchicalMatrix matrix =
            HierarchyArray.Read(folder.ReadRows(given.ArrayId, HierarchyArray.Chunk), partition, given.Values);
        Refusal.Unless(matrix.Error <= MostError, field, $"its error must be at most {MostError} mm/N");
        Refusal.Unless(HierarchyChecks.IsACompliance(matrix), field, "the matrix is not positive definite");
        return given.ArrayId;
    }

    private (Response, double[]) OfDense()
    {
        SquareMatrix compliance = folder.ReadMatrix(part.ComplianceId(), _nodes);
        return (compliance.Times, UnderTheProbe(compliance.Times, _nodes));
    }

    private (Response, double[]) OfFloating()
    {
        (SparsePart held, TemporarySupports supports) =
            new FloatingReducer(_reducer, folder, joint, part, field, threads).PutOnSprings();
        try
        {
            double[][] motions = WireJoints.RigidMotionsOf(joint.Nodes);
            (Response onSprings, _) = OfHeld(held, _nodes + supports.Count);
            Response free = new FreeCompliance(motions).Form(supports.TakeOut(onSprings, motions));
            return (free, UnderTheProbe(free, _nodes));
        }
        catch (FreePartException fault)
        {
            throw FloatingReducer.InPieces(fault.Sign);
        }
    }

    private (Response, double[]) OfHeld(SparsePart sparse, int nodes)
    {
        report($"Factoring {part.Name}, of {sparse.Freedoms:N0} freedoms");
        long needed = Bytes;
        var response = new ZoneResponse(sparse, threads, more => RequireMemory(needed += more));
        (double misfit, double[] deflection) =
            ReductionProbe.OfDisplacements(sparse, response.DisplacementsUnder(ReductionProbe.Loads(nodes)), nodes);
        _reducer.RequireFit(misfit);
        return (response.To, deflection);
    }

    private void RequireMemory(long bytes)
    {
        if (Memory.Shortfall(bytes) is string shortfall)
            throw Refusal.Of(Grpc.Core.StatusCode.FailedPrecondition, field, shortfall);
    }
}
