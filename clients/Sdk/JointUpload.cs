using System.Runtime.InteropServices;
using System.Security.Cryptography;
using FixtureMesh.V1;

namespace FixtureMesh.Sdk;

/// <summary>A joint and the arrays that it names, ready for <see cref="FixtureMeshClient.UploadAsync"/>.</summary>
public sealed class JointUpload
{
    private const int ChunkValues = 1 << 16;

    private readonly Dictionary<string, ReadOnlyMemory<double>> _arrays = [];

    /// <summary>The joint. Fill its array ids with what <see cref="AddArray"/> returns, or with ids that the store already has.</summary>
    public Joint Joint { get; init; } = new();

    /// <summary>
    /// In place of the joint's samples and gaps: a table for each interface, which the store fits to the nodes.
    /// </summary>
    public IList<GapTable> GapTables { get; } = [];

    /// <summary>Whether those tables are the joint's own, and no later aircraft's.</summary>
    public bool AreOwnGaps { get; set; }

    /// <summary>
    /// Whether to store it anew even if an earlier release has, so that the error of its fit is known.
    /// </summary>
    public bool IsExact { get; set; }

    /// <summary>The arrays that were added, by id.</summary>
    public IReadOnlyDictionary<string, ReadOnlyMemory<double>> Arrays => _arrays;

    /// <summary>Adds an array and returns its id. The values are not copied, and must not change until they are uploaded.</summary>
    public string AddArray(ReadOnlyMemory<double> values)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        foreach (ReadOnlyMemory<double> chunk in Chunks(values))
            hash.AppendData(MemoryMarshal.AsBytes(chunk.Span));
        string id = Convert.ToHexStringLower(hash.GetHashAndReset());
        _arrays[id] = values;
        return id;
    }

    internal static IEnumerable<ReadOnlyMemory<double>> Chunks(ReadOnlyMemory<double> values)
    {
        for (int at = 0; at < values.Length; at += ChunkValues)
            yield return values.Slice(at, Math.Min(ChunkValues, values.Length - at));
    }
}
