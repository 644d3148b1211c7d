using FixtureMesh.Hosting;
using FixtureMesh.Hosting.Calls;
using FixtureMesh.Hosting.Transport;
using FixtureMesh.Mechanics.Contact;
using FixtureMesh.Mechanics.Contact.Structures;
using FixtureMesh.Mechanics.Hierarchy;
using FixtureMesh.Mechanics.Joints;
using FixtureMesh.V1;
using FixtureMesh.Wire;

namespace FixtureMesh.ContactSolver.Caching;

/// <summary>Loads the joints whose compliances are hierarchical. They are small enough to need no disk cache.</summary>
internal sealed class HierarchyLoader(Peers peers, Retries retries, Settings settings)
{
    public async Task<ContactStructure> LoadStructureAsync(Joint joint, JointShape shape, CancellationToken stop)
    {
        async Task<HierarchicalMatrix?> LoadAsync(Part part, int index) =>
            part.Rigid ? null : await LoadPartAsync(joint, index, stop);
        HierarchicalMatrix?[] parts = await Task.WhenAll(joint.Parts.Select(LoadAsync));
        return new HierarchicalStructure(
            HierarchicalSum.Of(shape, joint.ToPartition(), parts, settings.Threads), shape);
    }

    public async Task<DrillOpenings> LoadOpeningsAsync(
        Joint joint, JointShape shape, ToolSide side, CancellationToken stop)
    {
        var openings = new HierarchicalOpenings(shape, side);
        foreach (int part in openings.LoadedParts.Where(part => !joint.Parts[part].Rigid))
            openings.Take(part, await LoadPartAsync(joint, part, stop));
        return openings;
    }

    /// <summary>The reader waits for each chunk, so it has a thread of its own.</summary>
    public Task<HierarchicalMatrix> LoadPartAsync(Joint joint, int part, CancellationToken stop)
    {
        HierarchicalCompliance stored = joint.Parts[part].Hierarchy;
        Partition partition = joint.ToPartition().Over(new JointStack(joint).NodesOf(part));
        HierarchicalMatrix Read(CancellationToken token) => HierarchyArray.Read(
            peers.Models.RowsAsync(stored.ArrayId, HierarchyArray.Chunk, token).ToBlockingEnumerable(token),
            partition,
            stored.Values);
        return retries.RunAsync(
            token => Task.Factory.StartNew(
                () => Read(token), token, TaskCreationOptions.LongRunning, TaskScheduler.Default),
            stop);
    }
}
