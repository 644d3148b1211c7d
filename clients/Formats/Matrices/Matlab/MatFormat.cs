using System.IO.Compression;
using System.Text;
using FixtureMesh.V1;

namespace FixtureMesh.Formats.Matrices.Matlab;

/// <summary>
/// MATLAB's .mat of versions 5 to 7: a header of 128 bytes, then an element for each variable, which version 7
/// compresses. Real numeric and sparse variables are read, also as fields of a struct, and all others passed over.
/// </summary>
internal sealed class MatFormat : IMatrixFormat
{
    private const int HeaderBytes = 128, MatrixElement = 14, CompressedElement = 15;
    private const int DeepestStruct = 4;
    private const int StructClass = 2, SparseClass = 5, LastNumericClass = 15, ComplexOrLogical = 0xA00;

    public string Name => "MATLAB .mat";

    public bool Recognises(FileHead head) => head.Bytes.AsSpan().StartsWith("MATLAB "u8);

    public IReadOnlyList<FileMatrix> Read(string path)
    {
        using Stream file = InputFile.Open(path);
        byte[] header = InputFile.Head(file, HeaderBytes);
        if (header.AsSpan().StartsWith("MATLAB 7.3"u8))
            throw new InputException(
                path, null, "MATLAB's version 7.3 is HDF5, which is not read; save it with save('k.mat', 'K', '-v7')");
        if (header.Length < HeaderBytes || Encoding.ASCII.GetString(header[^2..]) is not ("IM" or "MI"))
            throw new InputException(path, "header", "this is not a MATLAB file of version 5 to 7");

        List<FileMatrix> matrices = [];
        for (long next = HeaderBytes; next < file.Length;)
        {
            file.Position = next;
            var elements = new MatElements(file, file.Length - next, header[^1] == 'I', path, $"byte {next}");
            (int type, long bytes) = elements.ReadTag();
            next = file.Position + bytes;
            using Stream? unpacked = type == CompressedElement
                ? new ZLibStream(file, CompressionMode.Decompress, leaveOpen: true)
                : null;
            if (unpacked is not null)
            {
                elements = elements.Within(unpacked, bytes * CompressedTerms.MostPacking);
                (type, _) = elements.ReadTag();
            }

            if (type == MatrixElement && bytes > 0)
                matrices.AddRange(ReadVariable(elements, null));
        }

        return matrices;
    }

    private static string TextOf(IEnumerable<double> codes) =>
        string.Concat(codes.TakeWhile(code => code != 0).Select(code => (char)code));

    /// <param name="field">Its name, such as model.K, if it is a field of a struct.</param>
    private static FileMatrix[] ReadVariable(MatElements elements, string? field)
    {
        int flags = (int)elements.ReadNumbers().FirstOrDefault(), kind = flags & 0xFF;
        if (kind is not (StructClass or >= SparseClass and <= LastNumericClass) || (flags & ComplexOrLogical) != 0)
            return [];
        double[] shape = elements.ReadNumbers();
        string ownName = TextOf(elements.ReadNumbers()), name = field ?? ownName;
        if (shape is not [>= 1, >= 1] || name.Length == 0)
            return [];
        return kind switch
        {
            StructClass => shape is [1, 1] ? ReadFields(elements, name) : [],
            SparseClass => [ReadSparse(elements, name, shape)],
            _ => [ReadDense(elements, name, shape)],
        };
    }

    /// <summary>A struct gives the length of its fields' names, then those names, and then each field.</summary>
    private static FileMatrix[] ReadFields(MatElements elements, string name)
    {
        if (name.Count(letter => letter == '.') >= DeepestStruct
            || elements.ReadNumbers() is not [>= 1 and <= 256 and var length])
            return [];
        List<FileMatrix> matrices = [];
        foreach (string field in elements.ReadNumbers().Chunk((int)length).Select(TextOf))
        {
            if (elements.ReadNested() is MatElements nested)
                matrices.AddRange(ReadVariable(nested, $"{name}.{field}").Where(matrix => matrix.Rows > 1));
        }

        return [.. matrices];
    }

    private static FileMatrix ReadSparse(MatElements elements, string name, double[] shape)
    {
        double[] rows = elements.ReadNumbers(), starts = elements.ReadNumbers(), values = elements.ReadNumbers();
        double[] columns = CompressedTerms.Unpacked(starts, Math.Min(rows.Length, values.Length), elements.Error);
        return CompressedTerms.ToMatrix(name, shape, (rows, columns, values), elements.Error);
    }

    private static FileMatrix ReadDense(MatElements elements, string name, double[] shape)
    {
        if (shape[0] * shape[1] > Limits.ArrayBytes / sizeof(double))
            throw elements.Error(
                $"a dense matrix may have up to {Limits.DenseNodes:N0} × {Limits.DenseNodes:N0} terms");
        (int rows, int columns, double[] byColumns) = ((int)shape[0], (int)shape[1], elements.ReadNumbers());
        if (byColumns.Length != rows * columns)
            throw elements.Error($"{name} is {rows} × {columns}, but has {byColumns.Length:N0} values");
        double[] dense = new double[byColumns.Length];
        for (int at = 0; at < dense.Length; at++)
        {
            dense[at % rows * columns + at / rows] = double.IsFinite(byColumns[at])
                ? byColumns[at]
                : throw elements.Error($"{name}({at % rows + 1}, {at / rows + 1}) is {byColumns[at]}");
        }

        return new FileMatrix(name, rows, columns, dense);
    }
}
