using System.IO.Compression;

namespace FixtureMesh.Formats.Matrices.Npy;

/// <summary>A zip of .npy arrays: a sparse matrix from SciPy's save_npz, or dense ones from NumPy's savez.</summary>
internal sealed class NpzFormat : IMatrixFormat
{
    public string Name => "NumPy or SciPy .npz";

    public bool Recognises(FileHead head) =>
        head.Bytes is [(byte)'P', (byte)'K', 3, 4, ..] && head.Bytes.AsSpan().IndexOf(".npy"u8) >= 0;

    public IReadOnlyList<FileMatrix> Read(string path)
    {
        try
        {
            using Stream file = InputFile.Open(path);
            using var zip = new ZipArchive(file, ZipArchiveMode.Read);
            double announced = zip.Entries.Sum(entry => Math.Abs((double)entry.Length));
            if (announced > (double)CompressedTerms.MostPacking * file.Length)
                throw new InvalidDataException("it announces more than it can hold");
            return zip.GetEntry("format.npy") is null ? ReadDense(zip, path) : [ReadSparse(zip, path)];
        }
        catch (Exception failure) when (failure is InvalidDataException or IOException or NotSupportedException)
        {
            throw new InputException(path, null, $"this .npz is damaged: {failure.Message}");
        }
    }

    private static T Read<T>(ZipArchiveEntry entry, string path, Func<NpyArray, T> read)
    {
        using Stream stream = entry.Open();
        return read(new NpyArray(stream, entry.Length, $"{path}, {entry.Name}"));
    }

    private static FileMatrix[] ReadDense(ZipArchive zip, string path) =>
    [
        .. zip.Entries.Where(entry => entry.Name.EndsWith(".npy", StringComparison.Ordinal))
            .Select(entry => Read(entry, path, array => array.IsMatrix ? array.ToMatrix(entry.Name[..^4]) : null))
            .OfType<FileMatrix>(),
    ];

    private static FileMatrix ReadSparse(ZipArchive zip, string path)
    {
        InputException Error(string cause) => new(path, null, cause);
        ZipArchiveEntry Entry(string name) =>
            zip.GetEntry(name + ".npy") ?? throw Error($"it lacks the array '{name}'");
        double[] Vector(string name) => Read(Entry(name), path, array => array.ToVector());

        string format = Read(Entry("format"), path, array => array.ToText());
        if (format is not ("csr" or "csc" or "coo"))
            throw Error(
                $"the sparse format {InputException.Quote(format)} is not read; save the matrix after .tocsr()");
        double[] values = Vector("data"), inner = Vector(format == "coo" ? "col" : "indices");
        double[] outer = format == "coo"
            ? Vector("row")
            : CompressedTerms.Unpacked(Vector("indptr"), values.Length, Error);
        if (inner.Length != values.Length || outer.Length != values.Length)
            throw Error("its lists of indexes and of values differ in length");
        var terms = format == "csc" ? (inner, outer, values) : (outer, inner, values);
        return CompressedTerms.ToMatrix(InputFile.StemOf(path), Vector("shape"), terms, Error);
    }
}
