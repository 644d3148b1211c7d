using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Mechanics.Condensation;
using FixtureMesh.Mechanics.Joints;
using FixtureMesh.Mechanics.Plates;
using FixtureMesh.ModelStore.Storage;
using FixtureMesh.V1;
using Grpc.Core;

namespace FixtureMesh.ModelStore.Preparation;

/// <summary>Takes the rows of a compliance, and returns their misfit to the part as it was given.</summary>
internal delegate double Probe(IEnumerable<double[]> compliance);

/// <summary>
/// Reduces one part to its compliance, and stores that only if it passes a <see cref="ReductionProbe"/>.
/// </summary>
/// <param name="field">The part's place in the request.</param>
internal sealed class PartReducer(
    ModelFolder folder, Joint joint, Part part, string field, int threads, Action<string> report)
{
    private readonly int _nodes = joint.Nodes.Count;

    /// <summary>
    /// Probes a compliance against the dense matrix that it was made from, which is read from disk again.
    /// </summary>
    public static double ProbeDense(ModelFolder folder, Part source, int nodes, IEnumerable<double[]> compliance) =>
        source.HasStiffnessArrayId
            ? ReductionProbe.OfInverse(compliance, folder.ReadRows(source.StiffnessArrayId, nodes), nodes)
            : ReductionProbe.OfSymmetricPart(compliance, folder.ReadRows(source.ComplianceArrayId, nodes), nodes);

    /// <summary>Returns the stored compliance's id, and the probe that it passed.</summary>
    public (string Id, Probe Probe) Reduce()
    {
        (SquareMatrix compliance, Probe probe) = part switch
        {
            { Floating: true } => new FloatingReducer(this, folder, joint, part, field, threads).Reduce(),
            { HasComplianceArrayId: true } or { HasStiffnessArrayId: true } => FromDense(),
            _ => FromSparse(),
        };
        return (Store(compliance, probe), probe);
    }

    /// <summary>What is probed is the file, read back before it gets its name. The matrix may be overwritten.</summary>
    internal string Store(SquareMatrix compliance, Probe probe)
    {
        using HashedFile draft = folder.DraftMatrix(compliance);
        if (part.HasComplianceArrayId)
            RequireCompliance(compliance);
        RequireFit(probe(draft.ReadBack(_nodes)));
        return draft.Commit();
    }

    public void RequireFit(double misfit)
    {
        if (misfit <= 1)
            return;
        throw new StorageException(
            StatusCode.Internal,
            $"the compliance worked out for part {part.Name} does not fit what it came from: it is off by {misfit:G2} "
            + "times what rounding allows. Nothing was stored. Try again, and report it as a fault if it recurs");
    }

    public string Label(int row) => "node " + joint.Nodes[row].Id;

    public SquareMatrix ReadDense()
    {
        string source = part.HasStiffnessArrayId ? part.StiffnessArrayId : part.ComplianceArrayId;
        JointChecks.CheckArray(folder, source, (long)_nodes * _nodes, $"{_nodes} nodes", field);
        report($"{(part.HasStiffnessArrayId ? "Inverting the stiffness" : "Checking the compliance")} of {part.Name}");
        SquareMatrix matrix = folder.ReadMatrix(source, _nodes);
        PartMatrix.Symmetrize(matrix, Label);
        return matrix;
    }

    /// <summary>Returns the compliance, and the displacements that probe it.</summary>
    public (SquareMatrix, double[]) Condense(SparsePart sparse, int nodes)
    {
        (int freedoms, int shown) = (sparse.Freedoms, -1);
        void ShowShare(double share)
        {
            int percent = 2 * (int)(50 * share);
            if (percent > shown)
                report($"Condensing {part.Name} from {freedoms:N0} freedoms: {shown = percent}%");
        }

        using FileStream spill = folder.OpenScratch();
        return StorageException.Guard(() =>
            Condenser.Condense(sparse, ReductionProbe.Loads(nodes), spill, threads, ShowShare));
    }

    public SparsePart ReadSparse()
    {
        if (part.Plate is null)
            return SparseParts.Read(part.SparseStiffness, _nodes, folder, field);
        double[] x = [.. joint.Nodes.Select(node => node.X)], y = [.. joint.Nodes.Select(node => node.Y)];
        return PlateAssembler.Assemble(Plates.Check(part.Plate, joint, field), x, y);
    }

    private void RequireCompliance(SquareMatrix compliance)
    {
        try
        {
            PartMatrix.RequireCompliance(compliance, Label, threads);
        }
        catch (InvalidJointException fault) when (part.Floating && fault.Message.Contains(FreePartException.Advice))
        {
            throw new InvalidJointException("the floating part's compliance leaves some bending without any give. Work "
                + "it out on statically determinate supports, with all its digits, or give the whole FE matrix");
        }
    }

    private (SquareMatrix, Probe) FromDense()
    {
        SquareMatrix matrix = ReadDense();
        if (part.HasStiffnessArrayId)
            PartMatrix.Invert(matrix, Label, threads);
        return (matrix, compliance => ProbeDense(folder, part, _nodes, compliance));
    }

    private (SquareMatrix, Probe) FromSparse()
    {
        (SquareMatrix matrix, double[] displacements) = Condense(ReadSparse(), _nodes);
        return (matrix, compliance => ReductionProbe.OfCondensation(compliance, ReadSparse(), displacements, _nodes));
    }
}
