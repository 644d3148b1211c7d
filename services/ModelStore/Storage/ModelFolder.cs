using System.Runtime.InteropServices;
using System.Security.Cryptography;
using FixtureMesh.Hosting.Files;
using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Mechanics.Hierarchy;
using FixtureMesh.V1;
using Google.Protobuf;
using Grpc.Core;

namespace FixtureMesh.ModelStore.Storage;

/// <summary>The store on disk: arrays/ and manifests/, each by the hash of its content.</summary>
internal sealed class ModelFolder(string path, FileLayer? files = null)
{
    private const int FormatVersion = 3;

    private readonly HashedFolder _manifests = new(Path.Combine(path, "manifests"), files);

    public string Root => path;

    public HashedFolder Arrays { get; } = new(Path.Combine(path, "arrays"), files);

    /// <summary>A further folder of the store.</summary>
    public HashedFolder Subfolder(string name) => new(Path.Combine(path, name), files);

    public IEnumerable<string> ModelIds() => _manifests.Ids();

    public DateTime StoreTimeOf(string modelId) => _manifests.WriteTimeOf(modelId);

    /// <summary>Changes whenever a model is added or removed.</summary>
    public DateTime ChangeTime => _manifests.ChangeTime;

    /// <param name="record">Is given the model's id and the writing of its file, unless that is stored already.</param>
    public Model Add(Joint prepared, Action<string, Action>? record = null)
    {
        record ??= (_, write) => write();
        byte[] manifest = ManifestOf(prepared);
        string id = Hashes.Of(manifest);
        if (!manifest.AsSpan().SequenceEqual(_manifests.Read(id)))
            record(id, () => _manifests.Add(manifest));
        return Summarize(id, prepared);
    }

    public bool Holds(Joint prepared) => Holds(Hashes.Of(ManifestOf(prepared)));

    public bool Holds(string modelId) => _manifests.SizeOf(modelId) is not null;

    public GetModelResponse? Find(string id)
    {
        if (_manifests.Read(id) is not byte[] bytes)
            return null;
        if (Hashes.Of(bytes) != id)
            throw new StorageException(StatusCode.DataLoss, $"the stored model {id} does not match its hash; restore it from a backup");
        ModelManifest manifest = ModelManifest.Parser.ParseFrom(bytes);
        return manifest.FormatVersion <= FormatVersion
            ? new GetModelResponse { Model = Summarize(id, manifest.Joint), Joint = manifest.Joint, Manifest = UnsafeByteOperations.UnsafeWrap(bytes) }
            : throw new StorageException(
                StatusCode.FailedPrecondition, $"model {id} has format version {manifest.FormatVersion}, and this FixtureMesh reads up to {FormatVersion}; upgrade it");
    }

    /// <summary>A file for work in progress, which vanishes when it is closed or its process dies.</summary>
    public FileStream OpenScratch() => StorageException.Guard(() =>
    {
        string name = Path.Combine(Directory.CreateDirectory(path).FullName, Guid.NewGuid() + ".scratch");
        var file = new FileStream(name, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.Delete, bufferSize: 0);
        File.Delete(name);
        return file;
    });

    /// <summary>Yields the rows of an array that is known to be stored, in one buffer, then checks its hash.</summary>
    public IEnumerable<double[]> ReadRows(string id, int length)
    {
        using FileStream file = Arrays.Open(id)!;
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        foreach (double[] row in HashedFile.Rows(file, length))
        {
            hash.AppendData(MemoryMarshal.AsBytes(row.AsSpan()));
            yield return row;
        }

        RequireHash(id, hash);
    }

    /// <summary>Reads an array that is known to be stored, and checks its hash.</summary>
    public double[] ReadArray(string id)
    {
        const int Chunk = 1 << 20;
        using FileStream file = Arrays.Open(id)!;
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        double[] values = GC.AllocateUninitializedArray<double>((int)(file.Length / sizeof(double)));
        for (int at = 0; at < values.Length; at += Chunk)
        {
            Span<byte> bytes = MemoryMarshal.AsBytes(values.AsSpan(at, Math.Min(Chunk, values.Length - at)));
            file.ReadExactly(bytes);
            hash.AppendData(bytes);
        }

        RequireHash(id, hash);
        return values;
    }

    /// <summary>Reads an array that is known to be stored, and to hold a matrix of this size.</summary>
    public SquareMatrix ReadMatrix(string id, int size)
    {
        var matrix = new SquareMatrix(size);
        foreach ((int row, double[] values) in ReadRows(id, size).Index())
            values.CopyTo(matrix.Row(row));
        return matrix;
    }

    /// <summary>That of a stored part's compliance.</summary>
    public double[] ReadDiagonal(Part part, int size)
    {
        using FileStream file = Arrays.Open(part.ComplianceId())!;
        double[] diagonal = new double[size];
        if (part.Hierarchy is not null)
        {
            file.Position = HierarchyArray.BeforeDiagonal * sizeof(double);
            file.ReadExactly(MemoryMarshal.AsBytes(diagonal.AsSpan()));
            return diagonal;
        }

        for (int row = 0; row < size; row++)
            RandomAccess.Read(file.SafeFileHandle, MemoryMarshal.AsBytes(diagonal.AsSpan(row, 1)), (size + 1L) * row * sizeof(double));
        return diagonal;
    }

    /// <summary>Writes a matrix. It becomes an array only if the caller commits it.</summary>
    public HashedFile DraftMatrix(SquareMatrix matrix)
    {
        HashedFile file = Arrays.Begin();
        try
        {
            for (int row = 0; row < matrix.Size; row++)
                file.Write(MemoryMarshal.AsBytes(matrix.Row(row)));
            return file;
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    private static byte[] ManifestOf(Joint prepared) =>
        new ModelManifest { FormatVersion = VersionOf(prepared), Joint = prepared }.ToByteArray();

    /// <summary>The lowest version that holds a joint, so that one with nothing new in it keeps its id.</summary>
    private static int VersionOf(Joint joint)
    {
        bool needsThird = joint.IsMisreadByRelease11() || joint.Measurements.Count > 0
            || joint.InspectionZone is not null || joint.Parts.Any(part => part.Inside is not null);
        if (needsThird)
            return 3;
        bool needsSecond = joint.Nodes[0].Place is not null || joint.Interfaces.Count > 0 || joint.Scans.Count > 0
            || joint.Parts.Any(part => part.Covers.Count > 0)
            || joint.IsElastic() || joint.Holes.Any(hole => hole.HasThrust);
        return needsSecond ? 2 : 1;
    }

    private static void RequireHash(string id, IncrementalHash hash)
    {
        if (Convert.ToHexStringLower(hash.GetHashAndReset()) != id)
            throw new StorageException(StatusCode.DataLoss, ArrayTransfer.DamageOf(id));
    }

    private static Model Summarize(string id, Joint joint) => new()
    {
        ModelId = id,
        Name = joint.Name,
        Nodes = joint.Nodes.Count,
        Holes = joint.Holes.Count,
        Parts = joint.Parts.Count,
        Samples = joint.Samples.Count,
    };
}
