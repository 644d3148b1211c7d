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
        double[][] bends = [.. joint.Parts.Select(_ => new double[joint.Nodes.Count])];
        foreach ((int index, Part part) in joint.Parts.Index().Where(part => !part.Item.Rigid))
        {
            double[] loads = LoadsOf(joint, index);
            await ReadRowsAsync(joint, part.ComplianceArrayId, (node, row) =>
            {
                model.AddComplianceRow(index, node, row);
                PartDisplacement.Accumulate(bends[index], loads[node], row);
            }, cancellation);
        }

        // Constant loads bend each part by a fixed amount, so they only change the initial gaps.
        foreach ((int face, string id) in joint.GapArrayIds.Index())
            await ReadRowsAsync(joint, id, (sample, gaps) => model.SetGaps(sample, face, [.. gaps.Select((gap, node) => gap - bends[face][node] + bends[face + 1][node])]), cancellation);
        return model.Seal();
    }

    /// <summary>Returns one part's displacements under each of the given sets of net forces, and its own loads.</summary>
    public async Task<double[][]> DisplaceAsync(Joint joint, int part, double[][] forces, CancellationToken cancellation)
    {
        double[][] displacements = Array.ConvertAll(forces, net => new double[net.Length]);
        if (joint.Parts[part].Rigid)
            return displacements;
        double[] loads = LoadsOf(joint, part);
        await ReadRowsAsync(joint, joint.Parts[part].ComplianceArrayId, (node, row) =>
        {
            for (int i = 0; i < forces.Length; i++)
                PartDisplacement.Accumulate(displacements[i], forces[i][node] + loads[node], row);
        }, cancellation);
        return displacements;
    }

    private static double[] LoadsOf(Joint joint, int part)
    {
        double[] loads = new double[joint.Nodes.Count];
        foreach (Load load in joint.Parts[part].Loads)
            loads[load.Node] += load.Force;
        return loads;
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
