using FixtureMesh.V1;

namespace FixtureMesh.Formats.Matrices.Matlab;

/// <summary>
/// Reads the elements of a .mat file: each a type, a number of bytes, and data that is padded to eight bytes.
/// </summary>
/// <param name="mostBytes">No element can be longer than this, whatever it announces.</param>
internal sealed class MatElements(Stream stream, long mostBytes, bool isBigEndian, string path, string place)
{
    private const int BytesAtOnce = 1 << 16;

    /// <summary>The bytes of one number, by its type. 0 stands for a type that is no number.</summary>
    private static readonly int[] Widths = [0, 1, 1, 2, 2, 4, 4, 4, 0, 8, 0, 0, 8, 8, 0, 0, 1];

    private bool _isSmall;

    public MatElements Within(Stream inner, long most) => new(inner, most, isBigEndian, path, place);

    public InputException Error(string cause) => new(path, $"the variable at {place}", cause);

    /// <summary>A small element has its type and its length in one word, and its data in the next.</summary>
    public (int Type, long Bytes) ReadTag()
    {
        uint first = ReadWord();
        _isSmall = first >> 16 != 0;
        (int type, long bytes) = _isSmall ? ((int)(first & 0xFFFF), first >> 16) : ((int)first, ReadWord());
        return bytes <= (_isSmall ? 4 : mostBytes)
            ? (type, bytes)
            : throw Error("it announces more than the file holds");
    }

    public double[] ReadNumbers()
    {
        (int type, long bytes) = ReadTag();
        int width = Widths.ElementAtOrDefault(type);
        if (width == 0 || bytes % width != 0 || bytes / width > Limits.ArrayBytes / sizeof(double))
            throw Error("expected a list of numbers");
        double[] values = new double[bytes / width];
        byte[] raw = new byte[Math.Min(bytes, BytesAtOnce)];
        for (int done = 0; done < values.Length;)
        {
            int count = Math.Min(values.Length - done, raw.Length / width);
            Fill(raw.AsSpan(0, count * width));
            for (int i = 0; i < count; i++)
                values[done++] = Decode(raw.AsSpan(i * width, width), type);
        }

        // The last element of a file may lack its padding.
        Fill(new byte[_isSmall ? 4 - bytes : -bytes & 7], mayEnd: true);
        return values;
    }

    /// <summary>
    /// The elements within the next one, or null if it is empty. Memory is taken only as they arrive.
    /// </summary>
    public MatElements? ReadNested()
    {
        long bytes = ReadTag().Bytes;
        if (bytes > Array.MaxLength)
            throw Error("a field of a struct may have up to 2 GB; save the matrix by itself");
        var content = new MemoryStream();
        byte[] raw = new byte[Math.Min(bytes, BytesAtOnce)];
        while (content.Length < bytes)
        {
            Span<byte> part = raw.AsSpan(0, (int)Math.Min(raw.Length, bytes - content.Length));
            Fill(part);
            content.Write(part);
        }

        content.Position = 0;
        return bytes == 0 ? null : Within(content, bytes);
    }

    private uint ReadWord()
    {
        Span<byte> word = stackalloc byte[4];
        Fill(word);
        return (uint)Decode(word, 6);
    }

    private void Fill(Span<byte> bytes, bool mayEnd = false)
    {
        try
        {
            stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: !mayEnd);
        }
        catch (Exception failure) when (failure is IOException or InvalidDataException)
        {
            throw Error("it is cut short or damaged");
        }
    }

    private double Decode(Span<byte> raw, int type)
    {
        if (isBigEndian == BitConverter.IsLittleEndian)
            raw.Reverse();
        return type switch
        {
            1 => (sbyte)raw[0],
            3 => BitConverter.ToInt16(raw),
            4 => BitConverter.ToUInt16(raw),
            5 => BitConverter.ToInt32(raw),
            6 => BitConverter.ToUInt32(raw),
            7 => BitConverter.ToSingle(raw),
            9 => BitConverter.ToDouble(raw),
            12 => BitConverter.ToInt64(raw),
            13 => BitConverter.ToUInt64(raw),
            _ => (double)raw[0],
        };
    }
}
