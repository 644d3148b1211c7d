using FixtureMesh.Hosting;
using FixtureMesh.Hosting.Calls;
using FixtureMesh.Mechanics.Hierarchy;
using FixtureMesh.Mechanics.Joints;
using FixtureMesh.ModelStore.Storage;
using FixtureMesh.V1;

namespace FixtureMesh.ModelStore.Preparation;

/// <summary>Turns a joint as it was given into the one that is stored, in which every part is rigid or a checked compliance.</summary>
internal sealed class JointPreparer(
    ModelFolder folder, Reductions reductions, MatrixChecks checks, MemoryGate memory, Settings settings) : IDisposable
{
    // One part takes all the cores and up to two dense matrices of memory, so parts take turns.
    private readonly SemaphoreSlim _turn = new(1);

    /// <param name="joint">It has passed <see cref="JointChecks"/>.</param>
    public async Task<Joint> PrepareAsync(Joint joint, Action<string> report, CancellationToken cancellation)
    {
        Refusal.Unless(!joint.Parts.Any(part => part is { Rigid: true, Floating: true }), "joint.parts",
            "a rigid part cannot be floating");
        void Report(string step)
        {
            cancellation.ThrowIfCancellationRequested();
            report(step);
        }

        var form = new ComplianceForm(joint, reductions);
        try
        {
            Partition? partition = form.Choose();
            Joint prepared = await PrepareAsync(joint, partition, Report, cancellation);
            form.Keep(partition);
            return prepared;
        }
        catch (IncompressibleException)
        {
            return await PrepareAsync(joint, partition: null, Report, cancellation);
        }
    }

    public void Dispose() => _turn.Dispose();

    /// <summary>
    /// No compliance shows a support outside the zone, or a held rotation. One that is in the stored form already, and
    /// so keeps its id, keeps what was known of it.
    /// </summary>
    private static bool AreSupportsUnseen(Part given, string reducedId) =>
        given.HasComplianceArrayId && (given.ComplianceArrayId != reducedId || given.SupportsUnseen);

    /// <param name="partition">How to cut hierarchical compliances. Null asks for dense ones.</param>
    /// <exception cref="IncompressibleException">The joint needs dense ones, and is small enough for them.</exception>
    private async Task<Joint> PrepareAsync(
        Joint joint, Partition? partition, Action<string> report, CancellationToken cancellation)
    {
        (Joint prepared, var stack) = (joint.Clone(), new JointStack(joint));
        foreach ((int index, Part part) in joint.Parts.Index().Where(part => !part.Item.Rigid))
        {
            string partField = $"joint.parts[{index}]";
            Refusal.Unless(
                part.ElasticityCase is not (Part.ElasticityOneofCase.None or Part.ElasticityOneofCase.Rigid),
                partField,
                "must say how the part bends");
            string field = $"{partField}.{Names.Of(part.ElasticityCase).Replace('-', '_')}";
            (var covered, Part stored) = (new Joint { Nodes = { joint.NodesOf(part) } }, part);
            try
            {
                if (partition is null || ComplianceForm.IsDense(part))
                    stored = await ToDenseAsync(covered, stored, field, report, cancellation);
                if (partition?.Over(stack.NodesOf(index)) is Partition own)
                    stored = await ToHierarchyAsync(covered, stored, own, field, report, cancellation);
            }
            catch (InvalidJointException fault)
                when (fault is not IncompressibleException || !ComplianceForm.CanBeDense(joint))
            {
                throw Refusal.Invalid(field, fault.Message);
            }

            stored.Inside = await KeepInsideAsync(covered, part, partField, cancellation);
            prepared.Parts[index] = stored;
        }

        RequireOneHeldPartPerNode(prepared);
        return prepared;
    }

    /// <param name="joint">Holds just the nodes that the part covers.</param>
    private async Task<Part> ToDenseAsync(
        Joint joint, Part part, string field, Action<string> report, CancellationToken cancellation)
    {
        Refusal.Unless(
            joint.Nodes.Count <= Limits.DenseNodes, field,
                $"a dense matrix may have up to {Limits.DenseNodes:N0} rows");
        Part given = part.HasFreeComplianceArrayId
            ? new Part(part) { ComplianceArrayId = part.FreeComplianceArrayId, Floating = true }
            : part;
        long dense = (part.HasStiffnessArrayId ? 2L : 1L) * joint.Nodes.Count * joint.Nodes.Count * sizeof(double);
        string id = FindKnown(joint, given) ?? await InTurnAsync(
            (dense, dense + SparseParts.BytesFor(given, folder)),
            field,
            () => FindKnown(joint, given) ?? Reduce(joint, given, field, report),
            cancellation);

        // A solver of an earlier release knows no such field, so it fails instead of taking the part as held.
        return given.Floating
            ? new Part(given) { FreeComplianceArrayId = id, SupportsUnseen = AreSupportsUnseen(given, id) }
            : new Part(given) { ComplianceArrayId = id, SupportsUnseen = false };
    }

    private async Task<Part> ToHierarchyAsync(
        Joint joint, Part part, Partition partition, string field, Action<string> report,
            CancellationToken cancellation)
    {
        Joint recipe = Reductions.RecipeOf(part, joint.Nodes);
        var reducer = new HierarchyReducer(folder, joint, part, partition, field, settings.Threads, report);
        HierarchicalCompliance Reduce()
        {
            reductions.Remember(recipe, partition, reducer.Reduce());
            HierarchicalCompliance reduced = reductions.Find(recipe, partition)!;

            // The stored joint may come back with other gaps, and its compliances need no second check then.
            var stored = new Part { Hierarchy = reduced, Floating = part.Floating };
            reductions.Remember(Reductions.RecipeOf(stored, joint.Nodes), partition, reduced.ArrayId);
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive);
            return reduced;
        }

        HierarchicalCompliance hierarchy = reductions.Find(recipe, partition) ?? await InTurnAsync(
            (reducer.Bytes, reducer.Bytes), field, () => reductions.Find(recipe, partition) ?? Reduce(), cancellation);
        bool areSupportsUnseen = part.SupportsUnseen && part is { Floating: true, SparseStiffness: null, Plate: null };
        return new Part(part) { Hierarchy = hierarchy, SupportsUnseen = areSupportsUnseen };
    }

    /// <summary>
    /// The compliance of a part that was reduced before, so that the next aircraft waits for no other joint.
    /// </summary>
    /// <param name="joint">Holds just the nodes that the part covers.</param>
    private string? FindKnown(Joint joint, Part part)
    {
        Joint recipe = Reductions.RecipeOf(part, joint.Nodes);
        string? earlier = reductions.FindUnchecked(recipe);
        if (part.HasComplianceArrayId && Hashes.IsWellFormed(part.ComplianceArrayId))
            new[] { checks.Of(part, joint.Nodes) }.RequireSound();
        bool owesCheck = earlier is not null && earlier != part.ComplianceArrayId
            && checks.Of(earlier, joint.Nodes) == Soundness.Unchecked;
        if (!owesCheck && reductions.Find(recipe) is string known)
            return known;

        // A compliance that release 1.0 stored needs no second test for being positive definite.
        return part.HasComplianceArrayId && earlier == part.ComplianceArrayId ? earlier : null;
    }

    private async Task<PartInside?> KeepInsideAsync(
        Joint covered, Part part, string field, CancellationToken cancellation)
    {
        if (part.Inside is null)
            return null;
        using IDisposable room = await memory.ReserveAsync(SparseParts.BytesFor(part, folder), cancellation);
        return new InsideKeeper(folder, covered, part, field).Keep();
    }

    private async Task<T> InTurnAsync<T>(
        (long Least, long Reserved) bytes, string field, Func<T> reduce, CancellationToken cancellation)
    {
        if (Memory.Shortfall(bytes.Least) is string shortfall)
            throw Refusal.Of(Grpc.Core.StatusCode.FailedPrecondition, field, shortfall);
        await _turn.WaitAsync(cancellation);
        try
        {
            using IDisposable room = await memory.ReserveAsync(bytes.Reserved, cancellation);
            return reduce();
        }
        finally
        {
            _turn.Release();
        }
    }

    private string Reduce(Joint joint, Part part, string field, Action<string> report)
    {
        Joint recipe = Reductions.RecipeOf(part, joint.Nodes);
        (string? earlier, int nodes) = (reductions.FindUnchecked(recipe), joint.Nodes.Count);
        (string id, Probe probe) = new PartReducer(folder, joint, part, field, settings.Threads, report).Reduce();
        if (earlier is not null && earlier != id)
            CheckEarlier(earlier, probe, nodes);
        if (id != part.ComplianceArrayId)
            checks.Record(id, misfit: 0);
        reductions.Remember(recipe, id);

        // The stored joint may come back with other gaps, and its compliances need no second check then.
        var stored = new Part { ComplianceArrayId = id, Floating = part.Floating };
        reductions.Remember(Reductions.RecipeOf(stored, joint.Nodes), id);
        checks.Forget(id);

        // The matrix is garbage now, and the next one is as large.
        if (nodes > 8000)
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive);
        return id;
    }

    /// <summary>Probes what release 1.0 made of the same part, so that the runs on it can be judged.</summary>
    private void CheckEarlier(string complianceId, Probe probe, int nodes)
    {
        if (folder.Arrays.SizeOf(complianceId) != (long)nodes * nodes * sizeof(double))
            return;
        try
        {
            checks.Record(complianceId, probe(folder.ReadRows(complianceId, nodes)));
        }
        catch (StorageException damage) when (damage.Code == Grpc.Core.StatusCode.DataLoss)
        {
            // It no longer matches its hash, so nothing can use it anyway.
        }
    }

    /// <summary>Between two parts that cannot move, the contact force would be undetermined.</summary>
    private void RequireOneHeldPartPerNode(Joint joint)
    {
        string?[] heldBy = new string?[joint.Nodes.Count];
        var stack = new JointStack(joint);
        foreach ((int index, Part part) in joint.Parts.Index())
        {
            int[] nodes = stack.NodesOf(index);
            double[] diagonal =
                part.Rigid ? new double[nodes.Length] : folder.ReadDiagonal(part, nodes.Length);
            foreach (int node in nodes.Where((_, row) => diagonal[row] == 0))
            {
                Refusal.Unless(
                    heldBy[node] is null,
                    "joint.parts",
                    $"neither {heldBy[node]} nor {part.Name} can move at node {joint.Nodes[node].Id}; "
                    + "at most one part may be rigid or held there");
                heldBy[node] = part.Name;
            }
        }
    }
}
