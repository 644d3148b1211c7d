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
        (int[] sizes, double[] values) = Read(Entry("data"), path, array => (array.Shape, array.ToVector()));
        double[] Starts(int count) => CompressedTerms.Unpacked(Vector("indptr"), count, Error);
        double[] shape = Vector("shape");
        (double[] Rows, double[] Columns, double[] Values) terms = (format, sizes) switch
        {
            ("coo", [_]) => (Vector("row"), Vector("col"), values),
            ("csr", [_]) => (Starts(values.Length), Vector("indices"), values),
            ("csc", [_]) => (Vector("indices"), Starts(values.Length), values),
            ("bsr", [int count, > 0 and int height, > 0 and int width]) =>
                FromBlocks([.. Starts(count).Zip(Vector("indices"))], height, width, values),
            ("dia", [int count, int length]) when Vector("offsets") is var offsets && offsets.Length == count =>
                FromDiagonals(offsets, length, values, shape),
            _ => throw Error($"these arrays are not those of a sparse matrix in {InputException.Quote(format)} format"),
        };
        if (terms.Rows.Length != terms.Values.Length || terms.Columns.Length != terms.Values.Length)
            throw Error("its lists of indexes and of values differ in length");
        return CompressedTerms.ToMatrix(InputFile.StemOf(path), shape, terms, Error);
    }

    private static (double[], double[], double[]) FromBlocks(
        (double Row, double Column)[] blocks, int height, int width, double[] values)
    {
        IEnumerable<int> Cells() => Enumerable.Range(0, height * width);
        double[] rows = [.. blocks.SelectMany(block => Cells().Select(cell => block.Row * height + cell / width))];
        double[] columns = [.. blocks.SelectMany(block => Cells().Select(cell => block.Column * width + cell % width))];
        return (rows, columns, values);
    }

    /// <summary>A diagonal has a value for each column. Those that fall outside the matrix are padding.</summary>
    private static (double[], double[], double[]) FromDiagonals(
        double[] offsets, int length, double[] values, double[] shape)
    {
        double ColumnOf(int at) => at % length;
        double RowOf(int at) => ColumnOf(at) - offsets[at / length];
        bool IsTerm(int at) => values[at] != 0 && shape is [double rows, double columns]
            && RowOf(at) >= 0 && RowOf(at) < rows && ColumnOf(at) < columns;
        int[] kept = [.. Enumerable.Range(0, values.Length).Where(IsTerm)];
        return ([.. kept.Select(RowOf)], [.. kept.Select(ColumnOf)], [.. kept.Select(at => values[at])]);
    }
}
