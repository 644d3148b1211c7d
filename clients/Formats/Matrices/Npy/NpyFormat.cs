using System.Buffers.Binary;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.RegularExpressions;
using FixtureMesh.V1;

namespace FixtureMesh.Formats.Matrices.Npy;

/// <summary>NumPy's .npy: a magic string, a Python dictionary that describes the array, then its raw values.</summary>
internal sealed partial class NpyFormat : IMatrixFormat
{
    public string Name => "NumPy .npy";

    public bool Recognises(FileHead head) => head.Bytes is [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y', ..];

    public IReadOnlyList<FileMatrix> Read(string path)
    {
        using Stream file = InputFile.Open(path);
        byte[] head = InputFile.Head(file);
        int start = head.Length > 6 && head[6] == 1 ? 10 : 12;
        long length = head.Length < 12 ? long.MaxValue / 2 : start == 10 ? BitConverter.ToUInt16(head, 8) : BitConverter.ToUInt32(head, 8);
        if (start + length > head.Length)
            throw new InputException(path, "header", "it is cut short");
        string header = Encoding.Latin1.GetString(head, start, (int)length);
        if (Type().Match(header) is not { Success: true } type)
            throw new InputException(path, "header", "the array must hold plain real numbers: float64, float32, int64 or int32");
        if (Shape().Match(header) is not { Success: true } shape)
            throw new InputException(path, "header", "the array must have two dimensions, neither of them empty");

        int rows = int.Parse(shape.Groups[1].Value), columns = int.Parse(shape.Groups[2].Value), width = int.Parse(type.Groups[3].Value);
        file.Position = start + length;
        if ((long)rows * columns * width != file.Length - file.Position)
            throw new InputException(
                path, "header", $"it announces {rows} × {columns} values of {width} bytes, but {file.Length - file.Position:N0} bytes follow");
        if ((long)rows * columns > Limits.ArrayBytes / sizeof(double))
            throw new InputException(path, "header", $"a dense matrix may have up to {Limits.Nodes:N0} × {Limits.Nodes:N0} terms");

        double[] dense = GC.AllocateUninitializedArray<double>(rows * columns);
        bool byColumns = ColumnOrder().IsMatch(header);
        double[] line = new double[byColumns ? rows : columns];
        byte[] raw = new byte[line.Length * width];
        for (int index = 0; index < dense.Length / line.Length; index++)
        {
            file.ReadExactly(raw);
            Decode(raw, line, isBigEndian: type.Groups[1].Value == ">", isReal: type.Groups[2].Value == "f");
            if (FirstNotFinite(line) is int bad and >= 0)
                throw new InputException(
                    path, byColumns ? $"row {bad + 1}, column {index + 1}" : $"row {index + 1}, column {bad + 1}", $"the term is {line[bad]}");
            if (!byColumns)
                line.CopyTo(dense, index * columns);
            for (int row = 0; byColumns && row < rows; row++)
                dense[row * columns + index] = line[row];
        }

        return [new FileMatrix(Path.GetFileNameWithoutExtension(path), rows, columns, dense)];
    }

    private static int FirstNotFinite(double[] line)
    {
        for (int i = 0; i < line.Length; i++)
        {
            if (!double.IsFinite(line[i]))
                return i;
        }

        return -1;
    }

    private static void Decode(Span<byte> raw, Span<double> values, bool isBigEndian, bool isReal)
    {
        Span<long> wide = MemoryMarshal.Cast<byte, long>(raw);
        Span<int> narrow = MemoryMarshal.Cast<byte, int>(raw);
        bool isWide = wide.Length == values.Length;
        if (isBigEndian && isWide)
            BinaryPrimitives.ReverseEndianness(wide, wide);
        else if (isBigEndian)
            BinaryPrimitives.ReverseEndianness(narrow, narrow);

        if (isWide && isReal)
        {
            MemoryMarshal.Cast<long, double>(wide).CopyTo(values);
            return;
        }

        for (int i = 0; i < values.Length; i++)
            values[i] = isWide ? (double)wide[i] : isReal ? BitConverter.Int32BitsToSingle(narrow[i]) : (double)narrow[i];
    }

    [GeneratedRegex("""['"]descr['"]\s*:\s*['"]([<>=])([fi])([48])['"]""")]
    private static partial Regex Type();

    [GeneratedRegex("""['"]shape['"]\s*:\s*\(\s*([1-9][0-9]{0,8})L?\s*,\s*([1-9][0-9]{0,8})L?\s*,?\s*\)""")]
    private static partial Regex Shape();

    [GeneratedRegex("""['"]fortran_order['"]\s*:\s*True""")]
    private static partial Regex ColumnOrder();
}
