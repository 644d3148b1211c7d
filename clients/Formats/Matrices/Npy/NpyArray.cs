using System.Buffers.Binary;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.RegularExpressions;
using FixtureMesh.V1;

namespace FixtureMesh.Formats.Matrices.Npy;

/// <summary>
/// An array of NumPy's: a magic string, a Python dictionary that describes the array, then its raw values.
/// </summary>
internal sealed partial class NpyArray
{
    private const int LongestHeader = 1 << 16, ValuesAtOnce = 8192;

    private readonly Stream _stream;
    private readonly string _path, _header;
    private readonly long _bytes;

    /// <param name="length">The bytes that the stream holds.</param>
    public NpyArray(Stream stream, long length, string path)
    {
        (_stream, _path) = (stream, path);
        byte[] head = new byte[12];
        stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false);
        int start = head[6] == 1 ? 10 : 12;
        long size = start == 10 ? BitConverter.ToUInt16(head, 8) : BitConverter.ToUInt32(head, 8);
        if (size is < 2 or > LongestHeader || start + size > length)
            throw Error("it is cut short");
        Array.Resize(ref head, start + (int)size);
        stream.ReadExactly(head.AsSpan(12));
        (_header, _bytes) = (Encoding.Latin1.GetString(head, start, (int)size), length - head.Length);
        Shape = [.. Dimensions().Match(_header).Groups[1].Captures.Select(dimension => int.Parse(dimension.Value))];
    }

    public int[] Shape { get; }

    public bool IsMatrix => Shape is [> 0, > 0] && Type().IsMatch(_header);

    public FileMatrix ToMatrix(string name)
    {
        Match type = RequireNumbers();
        if (Shape is not [> 0 and int rows, > 0 and int columns])
            throw Error("the array must have two dimensions, neither of them empty");
        RequireBytes((long)rows * columns, type, $"{rows} × {columns}");
        if ((long)rows * columns > Limits.ArrayBytes / sizeof(double))
            throw Error($"a dense matrix may have up to {Limits.DenseNodes:N0} × {Limits.DenseNodes:N0} terms");

        double[] dense = GC.AllocateUninitializedArray<double>(rows * columns);
        bool byColumns = ColumnOrder().IsMatch(_header);
        double[] line = new double[byColumns ? rows : columns];
        byte[] raw = new byte[line.Length * WidthOf(type)];
        for (int index = 0; index < dense.Length / line.Length; index++)
        {
            Read(raw, line, type);
            if (FirstNotFinite(line) is int bad and >= 0)
            {
                (int row, int column) = byColumns ? (bad, index) : (index, bad);
                throw new InputException(_path, $"row {row + 1}, column {column + 1}", $"the term is {line[bad]}");
            }

            if (!byColumns)
                line.CopyTo(dense, index * columns);
            for (int row = 0; byColumns && row < rows; row++)
                dense[row * columns + index] = line[row];
        }

        return new FileMatrix(name, rows, columns, dense);
    }

    /// <summary>Its values, with the last index running fastest.</summary>
    public double[] ToVector()
    {
        Match type = RequireNumbers();
        double size = Shape.Aggregate(1.0, (product, dimension) => product * dimension);
        if (!(size <= Limits.SparseTerms) || (Shape.Length > 1 && ColumnOrder().IsMatch(_header)))
            throw Error($"expected a list of up to {Limits.SparseTerms:N0} numbers, stored by rows");
        int count = (int)size;
        RequireBytes(count, type, $"{count}");
        double[] values = new double[count];
        byte[] raw = new byte[ValuesAtOnce * WidthOf(type)];
        for (int at = 0; at < count; at += ValuesAtOnce)
        {
            Span<double> some = values.AsSpan(at, Math.Min(ValuesAtOnce, count - at));
            Read(raw.AsSpan(0, some.Length * WidthOf(type)), some, type);
        }

        return values;
    }

    /// <summary>A short ASCII string, whether it is kept as bytes or as Unicode.</summary>
    public string ToText()
    {
        byte[] raw = new byte[Math.Min(_bytes, 64)];
        _stream.ReadExactly(raw);
        return Encoding.ASCII.GetString(raw).Replace("\0", "");
    }

    private static int WidthOf(Match type) => int.Parse(type.Groups[3].Value);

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
            values[i] =
                isWide ? (double)wide[i] : isReal ? BitConverter.Int32BitsToSingle(narrow[i]) : (double)narrow[i];
    }

    private void Read(Span<byte> raw, Span<double> values, Match type)
    {
        _stream.ReadExactly(raw);
        Decode(raw, values, isBigEndian: type.Groups[1].Value == ">", isReal: type.Groups[2].Value == "f");
    }

    private Match RequireNumbers() => Type().Match(_header) is { Success: true } type
        ? type
        : throw Error("the array must hold plain real numbers: float64, float32, int64 or int32");

    private void RequireBytes(long values, Match type, string announced)
    {
        if (values * WidthOf(type) != _bytes)
            throw Error($"it announces {announced} values of {WidthOf(type)} bytes, but {_bytes:N0} bytes follow");
    }

    private InputException Error(string cause) => new(_path, "header", cause);

    [GeneratedRegex("""['"]descr['"]\s*:\s*['"]([<>=])([fi])([48])['"]""")]
    private static partial Regex Type();

    [GeneratedRegex("""['"]shape['"]\s*:\s*\((?:\s*([0-9]{1,9})L?\s*(?:,|(?=\))))*\s*\)""")]
    private static partial Regex Dimensions();

    [GeneratedRegex("""['"]fortran_order['"]\s*:\s*True""")]
    private static partial Regex ColumnOrder();
}
