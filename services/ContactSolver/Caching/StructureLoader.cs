using System.Runtime.InteropServices;
using System.Text;
using FixtureMesh.Hosting;
using FixtureMesh.Hosting.Calls;
using FixtureMesh.Hosting.Files;
using FixtureMesh.Hosting.Transport;
using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Mechanics.Contact;
using FixtureMesh.Mechanics.Contact.Structures;
using FixtureMesh.Mechanics.Joints;
using FixtureMesh.V1;

namespace FixtureMesh.ContactSolver.Caching;

/// <summary>Maps a joint's M from the disk cache, or else assembles it from the parts in the model store.</summary>
internal sealed class StructureLoader(
    Peers peers, Retries retries, CacheFolder cache, HierarchyLoader hierarchies, Settings settings,
    ILogger<StructureLoader> logger)
{
    /// <summary>Raise this when the assembly or the layout of a cached matrix changes.</summary>
    private const int Version = 1;

    /// <summary>A smaller matrix is assembled in a few milliseconds, and is not worth a file.</summary>
    private const int LeastCachedPoints = 1000;

    /// <summary>
    /// The hash of all that M depends on: the parts' compliances and covers, the contact points in their order, the
    /// springs with their feet, and the rigid motions of loose parts.
    /// </summary>
    public static string KeyOf(Joint joint, JointShape shape)
    {
        string parts = $"structure {Version}: {string.Join(',', joint.Parts.Select(part => part.ComplianceId()))}";
        int[] points = [.. shape.Points.SelectMany(point => new[] { point.Node, point.Upper, point.Lower })];
        int[] numbers = [.. points, .. joint.Parts.SelectMany(part => part.Covers.Prepend(~part.Covers.Count))];
        double[] springs =
            [.. shape.Holes.Take(shape.Springs).SelectMany(hole => new[] { hole.Node, hole.Tooling.Stiffness })];
        double[] feet =
        [
            .. shape.Holes.Take(shape.Springs).Where(hole => hole.Foot.Length > hole.Points.Length)
                .SelectMany(hole => hole.Foot.SelectMany(at => new[] { at.Point, at.Share })),
        ];
        double[] motions = [.. shape.LooseParts.SelectMany(loose => loose.Motions.SelectMany(motion => motion))];
        return Hashes.Of(
        [
            .. Encoding.ASCII.GetBytes(parts),
            .. MemoryMarshal.AsBytes(numbers.AsSpan()),
            .. MemoryMarshal.AsBytes(springs.AsSpan()),
            .. MemoryMarshal.AsBytes(motions.AsSpan()),
            .. MemoryMarshal.AsBytes(feet.AsSpan()),
        ]);
    }

    public Task<DrillOpenings> LoadOpeningsAsync(
        Joint joint, JointShape shape, ToolSide side, CancellationToken stop) => joint.HasHierarchies()
        ? hierarchies.LoadOpeningsAsync(joint, shape, side, stop)
        : retries.RunAsync<DrillOpenings>(async token =>
        {
            var openings = new DenseOpenings(shape, side);
            foreach (int loaded in openings.LoadedParts.Where(part => !joint.Parts[part].Rigid))
            {
                Part part = joint.Parts[loaded];
                await peers.Models.ReadRowsAsync(
                    part.ComplianceId(), joint.NodesOf(part).Count, openings.RowTakerFor(loaded), token);
            }

            return openings;
        }, stop);

    public async Task<ContactStructure> LoadAsync(string key, Joint joint, JointShape shape, CancellationToken stop)
    {
        if (joint.HasHierarchies())
            return await hierarchies.LoadStructureAsync(joint, shape, stop);
        int points = shape.Rows;
        if (points >= LeastCachedPoints && await TryMapAsync(key, joint, shape, stop) is GuardedMatrix mapped)
            return new DenseStructure(mapped, shape.Motions);

        var compliance = new GuardedMatrix(points);
        await AssembleAsync(key, joint, shape, compliance.SetRow, stop);
        return new DenseStructure(compliance, shape.Motions);
    }

    /// <summary>Returns null if the disk cache cannot hold the matrix.</summary>
    private async Task<GuardedMatrix?> TryMapAsync(string key, Joint joint, JointShape shape, CancellationToken stop)
    {
        GuardedMatrix? Map() => MatrixFile.Open(cache, key, shape.Rows, settings.Threads);
        try
        {
            if (Map() is GuardedMatrix cached)
                return cached;
            using MatrixFile? file = MatrixFile.Begin(cache, key, shape.Rows);
            if (file is null)
                return null;
            await AssembleAsync(key, joint, shape, file.WriteRow, stop);
            file.Commit();
            return Map();
        }
        catch (Exception failure) when (FileLayer.IsRefusal(failure))
        {
            logger.DiskCacheFailed(failure.Message);
            return null;
        }
    }

    /// <summary>Each row is set and not added to, so a download that breaks can start again.</summary>
    private Task<bool> AssembleAsync(
        string key, Joint joint, JointShape shape, Action<int, ReadOnlySpan<double>> setRow, CancellationToken stop)
    {
        logger.Assembling(key, shape.Rows);
        return retries.RunAsync(async token =>
        {
            await using var parts = new PartRows(peers.Models, joint, token);
            var (sum, stack) = (new ComplianceSum(shape), new JointStack(joint));
            for (int node = 0; node < shape.Nodes.Length; node++)
            {
                await parts.ReadNextAsync(stack.PartsAt(node));
                sum.FormRowsAt(node, part => parts[part], setRow);
            }

            sum.FormBalanceRows(setRow);

            // Only after its last row is an array checked against its hash.
            await parts.ReadNextAsync(Enumerable.Range(0, joint.Parts.Count));
            return true;
        }, stop);
    }

    /// <summary>The compliances of all the parts, downloaded side by side, one node's rows at a time.</summary>
    private sealed class PartRows(ModelService.ModelServiceClient models, Joint joint, CancellationToken stop)
        : IAsyncDisposable
    {
        private readonly IAsyncEnumerator<double[]>?[] _parts =
        [
            .. joint.Parts.Select(part => part.Rigid
                ? null
                : models.RowsAsync(part.ComplianceId(), joint.NodesOf(part).Count, stop).GetAsyncEnumerator(stop)),
        ];

        /// <summary>Empty for a rigid part.</summary>
        public double[] this[int part] => _parts[part]?.Current ?? [];

        public async ValueTask ReadNextAsync(IEnumerable<int> parts)
        {
            foreach (int part in parts.Where(part => _parts[part] is not null))
                await _parts[part]!.MoveNextAsync();
        }

        public async ValueTask DisposeAsync()
        {
            foreach (IAsyncEnumerator<double[]> rows in _parts.OfType<IAsyncEnumerator<double[]>>())
                await rows.DisposeAsync();
        }
    }
}
