using FixtureMesh.Hosting.Calls;
using FixtureMesh.Hosting.Transport;
using FixtureMesh.Hosting.Wire;
using FixtureMesh.Mechanics.Contact;
using FixtureMesh.Mechanics.Joints;
using FixtureMesh.V1;

namespace FixtureMesh.ContactSolver;

/// <summary>Reads models from the model store. The parts' matrices are only streamed through: the solver keeps their sum.</summary>
internal sealed class ModelLoader(Peers peers, Retries retries)
{
    public async Task<Joint> GetJointAsync(string modelId, CancellationToken cancellation) => (await retries.RunAsync(
        token => peers.Models.GetModelAsync(new GetModelRequest { ModelId = modelId }, cancellationToken: token).ResponseAsync, cancellation)).Joint;

    public async Task<ContactModel> LoadAsync(Joint joint, CancellationToken cancellation)
    {
        var model = new ContactModel(joint.ToShape());
        foreach ((int index, Part part) in joint.Parts.Index().Where(part => !part.Item.Rigid))
            await ReadRowsAsync(joint, part.ComplianceArrayId, (node, row) => model.AddComplianceRow(index, node, row), cancellation);
        foreach ((int face, string id) in joint.GapArrayIds.Index())
            await ReadRowsAsync(joint, id, (sample, gaps) => model.SetGaps(sample, face, gaps), cancellation);
        return model.Seal();
    }

    /// <summary>Returns one part's displacements under each of the given sets of net forces.</summary>
    public async Task<double[][]> DisplaceAsync(Joint joint, int part, double[][] forces, CancellationToken cancellation)
    {
        double[][] displacements = Array.ConvertAll(forces, net => new double[net.Length]);
        if (joint.Parts[part].Rigid)
            return displacements;
        await ReadRowsAsync(joint, joint.Parts[part].ComplianceArrayId, (node, row) =>
        {
            for (int i = 0; i < forces.Length; i++)
                PartDisplacement.Accumulate(displacements[i], forces[i][node], row);
        }, cancellation);
        return displacements;
    }

    // Rows are summed as they arrive, so a repeated download must pass over those that it already gave.
    private async Task ReadRowsAsync(Joint joint, string arrayId, Action<int, double[]> takeRow, CancellationToken cancellation)
    {
        int taken = 0;
        await retries.RunAsync(async token =>
        {
            await peers.Models.ReadRowsAsync(arrayId, joint.Nodes.Count, (index, row) =>
            {
                if (index == taken)
                    takeRow(taken++, row);
            }, token);
            return taken;
        }, cancellation);
    }
}
