using System.Collections.Concurrent;
using System.IO.Hashing;
using System.Runtime.InteropServices;
using System.Text;
using FixtureMesh.Hosting.Calls;
using FixtureMesh.Hosting.Files;
using FixtureMesh.Hosting.Transport;
using FixtureMesh.Mechanics.Hierarchy;
using FixtureMesh.Mechanics.Joints;
using FixtureMesh.V1;
using Microsoft.Win32.SafeHandles;

namespace FixtureMesh.ContactSolver.Caching;

/// <summary>
/// How single parts bend. The solver keeps only the sum of their compliances, so this streams them again.
/// </summary>
internal sealed class PartBending(
    Peers peers, Retries retries, CacheFolder cache, HierarchyLoader hierarchies, ILogger<PartBending> logger)
{
    private const int MostRemembered = 64, ChecksumBytes = 16;

    private readonly ConcurrentDictionary<string, double[]> _remembered = [];

    /// <summary>
    /// A part's displacements under its constant loads. Aircraft share those, so the result is cached.
    /// </summary>
    public async Task<double[]> UnderLoadsAsync(Joint joint, int part, CancellationToken cancellation)
    {
        double[] none = new double[joint.NodesOf(joint.Parts[part]).Count];
        if (joint.Parts[part].Rigid || joint.Parts[part].Loads.Count == 0)
            return none;
        byte[] compliance = Encoding.ASCII.GetBytes($"bend: {joint.Parts[part].ComplianceId()}");
        string key = Hashes.Of([.. compliance, .. MemoryMarshal.AsBytes(LoadsOf(joint, part).AsSpan())]);
        if ((_remembered.GetValueOrDefault(key) ?? TryRead(key, none.Length)) is not double[] bend)
            TryWrite(key, bend = (await DisplaceAsync(joint, part, [none], cancellation))[0]);
        if (_remembered.Count >= MostRemembered)
            _remembered.Clear();
        return _remembered[key] = bend;
    }

    /// <summary>A part's displacements under each of the given sets of net forces, with its own loads.</summary>
    public Task<double[][]> DisplaceAsync(Joint joint, int part, double[][] forces, CancellationToken cancellation) =>
        retries.RunAsync(async token =>
        {
            double[][] displacements = Array.ConvertAll(forces, net => new double[net.Length]);
            if (joint.Parts[part].Rigid)
                return displacements;
            double[] loads = LoadsOf(joint, part);
            if (joint.Parts[part].Hierarchy is not null)
            {
                HierarchicalMatrix compliance = await hierarchies.LoadPartAsync(joint, part, token);
                return Array.ConvertAll(forces, net => compliance.Times([.. net.Zip(loads, (a, b) => a + b)]));
            }

            await peers.Models.ReadRowsAsync(joint.Parts[part].ComplianceId(), loads.Length, (node, row) =>
            {
                for (int i = 0; i < forces.Length; i++)
                    PartDisplacement.Accumulate(displacements[i], forces[i][node] + loads[node], row);
            }, token);
            return displacements;
        }, cancellation);

    /// <summary>Its constant loads, by the nodes that it covers.</summary>
    public static double[] LoadsOf(Joint joint, int part)
    {
        double[] loads = new double[joint.Nodes.Count];
        foreach (Load load in joint.Parts[part].Loads)
            loads[load.Node] += load.Force;
        return joint.Parts[part].Covers is { Count: > 0 } covers ? [.. covers.Select(node => loads[node])] : loads;
    }

    /// <summary>A cached vector is its values, then a checksum of them and its name.</summary>
    private static byte[] Sealed(string key, ReadOnlySpan<byte> values) =>
        [.. values, .. XxHash128.Hash([.. Encoding.ASCII.GetBytes(key), .. values])];

    private double[]? TryRead(string key, int nodes)
    {
        try
        {
            byte[] stored = new byte[nodes * sizeof(double) + ChecksumBytes];
            using SafeFileHandle? file = cache.Open(key, stored.Length);
            if (file is null)
                return null;
            RandomAccess.Read(file, stored, 0);
            ReadOnlySpan<byte> values = stored.AsSpan(..^ChecksumBytes);
            return Sealed(key, values).SequenceEqual(stored)
                ? MemoryMarshal.Cast<byte, double>(values).ToArray()
                : null;
        }
        catch (Exception failure) when (FileLayer.IsRefusal(failure))
        {
            logger.DiskCacheFailed(failure.Message);
            return null;
        }
    }

    private void TryWrite(string key, double[] bend)
    {
        try
        {
            byte[] bytes = Sealed(key, MemoryMarshal.AsBytes(bend.AsSpan()));
            using CacheFolder.Draft? draft = cache.Begin(key, bytes.Length);
            draft?.Write(0, bytes);
            draft?.Commit();
        }
        catch (Exception failure) when (FileLayer.IsRefusal(failure))
        {
            logger.DiskCacheFailed(failure.Message);
        }
    }
}
