using FixtureMesh.Hosting;
using FixtureMesh.Hosting.Calls;
using FixtureMesh.Hosting.Wire;
using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Mechanics.Condensation;
using FixtureMesh.Mechanics.Joints;
using FixtureMesh.Mechanics.Plates;
using FixtureMesh.ModelStore.Storage;
using FixtureMesh.V1;

namespace FixtureMesh.ModelStore.Preparation;

/// <summary>Turns a joint as it was given into the one that is stored, in which every part is rigid or a checked compliance.</summary>
internal sealed class JointPreparer(ModelFolder folder, Settings settings) : IDisposable
{
    // One part takes all the cores and up to two dense matrices of memory, so parts take turns.
    private readonly SemaphoreSlim _turn = new(1);

    public async Task<Joint> PrepareAsync(Joint joint, Action<string> report, CancellationToken cancellation)
    {
        JointChecks.Check(joint, folder);
        Joint prepared = joint.Clone();
        foreach ((int index, Part part) in joint.Parts.Index().Where(part => !part.Item.Rigid))
        {
            string field = $"joint.parts[{index}]";
            Refusal.Unless(part.ElasticityCase is not (Part.ElasticityOneofCase.None or Part.ElasticityOneofCase.Rigid), field, "must say how the part bends");
            field += "." + Names.Of(part.ElasticityCase).Replace('-', '_');
            await _turn.WaitAsync(cancellation);
            try
            {
                prepared.Parts[index].ComplianceArrayId = ComplianceOf(joint, part, field, step =>
                {
                    cancellation.ThrowIfCancellationRequested();
                    report(step);
                });
            }
            catch (InvalidJointException fault)
            {
                throw Refusal.Invalid(field, fault.Message);
            }
            finally
            {
                _turn.Release();
            }
        }

        RequireOneHeldPartPerNode(prepared);
        return prepared;
    }

    public void Dispose() => _turn.Dispose();

    private string ComplianceOf(Joint joint, Part part, string field, Action<string> report)
    {
        // All that the compliance depends on: the part without its name and loads, the number of nodes, and for a plate their places.
        var elasticity = new Part(part) { Name = "" };
        elasticity.Loads.Clear();
        var recipe = new Joint { Parts = { elasticity }, Nodes = { joint.Nodes.Select(node => part.Plate is null ? new Node() : new Node(node) { Id = "" }) } };
        if (folder.FindReduced(recipe) is string known)
            return known;

        int nodes = joint.Nodes.Count;
        if (Memory.Shortfall((part.HasStiffnessArrayId ? 2L : 1L) * nodes * nodes * sizeof(double)) is string shortfall)
            throw Refusal.Of(Grpc.Core.StatusCode.FailedPrecondition, field, shortfall);
        string id = part.HasComplianceArrayId || part.HasStiffnessArrayId
            ? FromDense(joint, part, field, report)
            : folder.AddMatrix(Condense(joint, part, field, report));
        folder.RememberReduced(recipe, id);

        // The stored joint may come back with other gaps, and its compliances need no second check then.
        folder.RememberReduced(new Joint { Parts = { new Part { ComplianceArrayId = id } }, Nodes = { joint.Nodes.Select(_ => new Node()) } }, id);

        // The matrix is garbage now, and the next one is as large.
        if (nodes > 8000)
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive);
        return id;
    }

    private string FromDense(Joint joint, Part part, string field, Action<string> report)
    {
        int nodes = joint.Nodes.Count;
        string source = part.HasStiffnessArrayId ? part.StiffnessArrayId : part.ComplianceArrayId;
        string Label(int row) => "node " + joint.Nodes[row].Id;
        JointChecks.CheckArray(folder, source, (long)nodes * nodes, $"{nodes} nodes", field);
        report($"{(part.HasStiffnessArrayId ? "Inverting the stiffness" : "Checking the compliance")} of {part.Name}");
        SquareMatrix matrix = folder.ReadMatrix(source, nodes);
        PartMatrix.Symmetrize(matrix, Label);
        if (part.HasStiffnessArrayId)
            PartMatrix.Invert(matrix, Label, settings.Threads);
        string id = folder.AddMatrix(matrix);
        if (part.HasComplianceArrayId)
            PartMatrix.RequireCompliance(matrix, Label, settings.Threads);
        return id;
    }

    private SquareMatrix Condense(Joint joint, Part part, string field, Action<string> report)
    {
        JointShape shape = joint.ToShape();
        SparsePart sparse = part.Plate is null
            ? SparseParts.Read(part.SparseStiffness, shape.Nodes, folder, field)
            : PlateAssembler.Assemble(Plates.Check(part.Plate, joint, field), shape.X, shape.Y);
        int shown = -1;
        return Condenser.Condense(sparse, shape.Nodes, settings.Threads, share =>
        {
            if (shown < (int)(50 * share))
                report($"Condensing {part.Name} from {sparse.Freedoms:N0} freedoms: {2 * (shown = (int)(50 * share))}%");
        });
    }

    /// <summary>Between two parts that cannot move, the contact force would be undetermined.</summary>
    private void RequireOneHeldPartPerNode(Joint joint)
    {
        string?[] heldBy = new string?[joint.Nodes.Count];
        foreach (Part part in joint.Parts)
        {
            double[] diagonal = part.Rigid ? new double[heldBy.Length] : folder.ReadDiagonal(part.ComplianceArrayId, heldBy.Length);
            for (int node = 0; node < heldBy.Length; node++)
            {
                if (diagonal[node] == 0 && heldBy[node] is not null)
                    throw Refusal.Invalid("joint.parts", $"neither {heldBy[node]} nor {part.Name} can move at node {joint.Nodes[node].Id}; at most one part may be rigid or held there");
                heldBy[node] ??= diagonal[node] == 0 ? part.Name : null;
            }
        }
    }
}
