using System.Runtime.InteropServices;
using System.Text;
using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.V1;
using Google.Protobuf;
using Grpc.Core;

namespace FixtureMesh.ModelStore.Storage;

/// <summary>
/// The store on disk: arrays/ and manifests/ by the hash of their content, and reduced/, a cache that maps the hash of
/// a part as it was given to the id of its compliance.
/// </summary>
internal sealed class ModelFolder(string path)
{
    private const int FormatVersion = 1;

    private readonly HashedFolder _manifests = new(Path.Combine(path, "manifests")), _reduced = new(Path.Combine(path, "reduced"));

    public HashedFolder Arrays { get; } = new(Path.Combine(path, "arrays"));

    public IEnumerable<string> ModelIds() => _manifests.Ids();

    public Model Add(Joint prepared)
    {
        byte[] manifest = new ModelManifest { FormatVersion = FormatVersion, Joint = prepared }.ToByteArray();
        string id = Hashes.Of(manifest);
        if (!manifest.AsSpan().SequenceEqual(_manifests.Read(id)))
            _manifests.Add(manifest);
        return Summarize(id, prepared);
    }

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

    /// <summary>The id of the compliance that this recipe gave before, if it is still stored.</summary>
    public string? FindReduced(IMessage recipe) =>
        _reduced.Read(Hashes.Of(recipe.ToByteArray())) is byte[] id && Arrays.SizeOf(Encoding.ASCII.GetString(id)) is not null
            ? Encoding.ASCII.GetString(id)
            : null;

    public void RememberReduced(IMessage recipe, string complianceId) => _reduced.Add(Encoding.ASCII.GetBytes(complianceId), Hashes.Of(recipe.ToByteArray()));

    /// <summary>Reads an array that is known to be stored.</summary>
    public double[] ReadArray(string id)
    {
        const int Chunk = 1 << 20;
        using FileStream file = Arrays.Open(id)!;
        double[] values = GC.AllocateUninitializedArray<double>((int)(file.Length / sizeof(double)));
        for (int at = 0; at < values.Length; at += Chunk)
            file.ReadExactly(MemoryMarshal.AsBytes(values.AsSpan(at, Math.Min(Chunk, values.Length - at))));
        return values;
    }

    /// <summary>Reads an array that is known to be stored, and to hold a matrix of this size.</summary>
    public SquareMatrix ReadMatrix(string id, int size)
    {
        using FileStream file = Arrays.Open(id)!;
        var matrix = new SquareMatrix(size);
        for (int row = 0; row < size; row++)
            file.ReadExactly(MemoryMarshal.AsBytes(matrix.Row(row)));
        return matrix;
    }

    public double[] ReadDiagonal(string id, int size)
    {
        using FileStream file = Arrays.Open(id)!;
        double[] diagonal = new double[size];
        for (int row = 0; row < size; row++)
            RandomAccess.Read(file.SafeFileHandle, MemoryMarshal.AsBytes(diagonal.AsSpan(row, 1)), (size + 1L) * row * sizeof(double));
        return diagonal;
    }

    public string AddMatrix(SquareMatrix matrix)
    {
        using HashedFile file = Arrays.Begin();
        for (int row = 0; row < matrix.Size; row++)
            file.Write(MemoryMarshal.AsBytes(matrix.Row(row)));
        return file.Commit();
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
