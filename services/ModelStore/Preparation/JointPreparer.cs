using FixtureMesh.Hosting;
using FixtureMesh.Hosting.Calls;
using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Mechanics.Joints;
using FixtureMesh.ModelStore.Storage;
using FixtureMesh.V1;

namespace FixtureMesh.ModelStore.Preparation;

/// <summary>Turns a joint as it was given into the one that is stored, in which every part is a checked compliance.</summary>
internal sealed class JointPreparer(ModelFolder folder, Settings settings) : IDisposable
{
    // One part takes all the cores and up to two dense matrices of memory, so parts take turns.
    private readonly SemaphoreSlim _turn = new(1);

    public async Task<Joint> PrepareAsync(Joint joint, Action<string> report, CancellationToken cancellation)
    {
        JointChecks.Check(joint, folder);
        Joint prepared = joint.Clone();
        foreach ((int index, Part part) in joint.Parts.Index())
        {
            bool isStiffness = part.ElasticityCase == Part.ElasticityOneofCase.StiffnessArrayId;
            string field = $"joint.parts[{index}]." + (isStiffness ? "stiffness_array_id" : "compliance_array_id");
            string id = isStiffness ? part.StiffnessArrayId : part.ComplianceArrayId;
            int nodes = joint.Nodes.Count;
            JointChecks.CheckArray(folder, id, (long)nodes * nodes, $"{nodes} nodes", field);
            Part recipe = part.Clone();
            recipe.Name = "";
            prepared.Parts[index].ComplianceArrayId = folder.FindReduced(recipe) ?? await InTurnAsync(() =>
            {
                report($"{(isStiffness ? "Inverting the stiffness" : "Checking the compliance")} of {part.Name}");
                string complianceId = Reduce(folder.ReadMatrix(id, nodes), isStiffness, row => "node " + joint.Nodes[row].Id, field);
                folder.RememberReduced(recipe, complianceId);
                return complianceId;
            }, cancellation);
        }

        return prepared;
    }

    public void Dispose() => _turn.Dispose();

    private string Reduce(SquareMatrix matrix, bool isStiffness, Func<int, string> label, string field)
    {
        try
        {
            PartMatrix.Symmetrize(matrix, label);
            if (isStiffness)
                PartMatrix.Invert(matrix, label, settings.Threads);
            string id = folder.AddMatrix(matrix);
            if (!isStiffness)
                PartMatrix.RequirePositiveDefinite(matrix, label, settings.Threads);
            return id;
        }
        catch (InvalidJointException fault)
        {
            throw Refusal.Invalid(field, fault.Message);
        }
    }

    private async Task<string> InTurnAsync(Func<string> work, CancellationToken cancellation)
    {
        await _turn.WaitAsync(cancellation);
        try
        {
            return work();
        }
        finally
        {
            _turn.Release();
        }
    }
}
