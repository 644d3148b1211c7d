using System.Buffers.Binary;
using System.Text;

namespace FixtureMesh.Formats.Tables;

/// <summary>
/// The vertices of a PLY file as a table: a column for each property, and its comments as titles. It may be ASCII, or
/// binary in either byte order.
/// </summary>
internal sealed class PlyFile : IDisposable
{
    private const int MostHeaderLines = 10_000, LongestLine = 1 << 16;

    /// <summary>Properties that are neither a place nor a measurement.</summary>
    private static readonly string[] OfTheMesh =
        ["s", "t", "u", "v", "texture_u", "texture_v", "flags", "material_index"];

    private readonly string _path;
    private readonly Stream _file;
    private readonly List<string> _comments = [];
    private readonly List<Element> _elements = [];
    private readonly Queue<string> _words = [];
    private string _format = "";

    private PlyFile(string path) => (_path, _file) = (path, InputFile.Open(path));

    public static bool Recognises(string head) => head is ['p', 'l', 'y', '\n' or '\r', ..];

    /// <summary>MeshLab keeps the distances that it computes as the vertices' quality.</summary>
    public static RowSource Reading(string path) => new("vertex", Rows(path), '.') { LastResort = "quality" };

    public void Dispose() => _file.Dispose();

    private static IEnumerable<TableRow> Rows(string path)
    {
        using var ply = new PlyFile(path);
        ply.ReadHeader();
        Element vertices = ply._elements.Find(element => element.Name == "vertex")
            ?? throw ply.Error("it has no vertices");
        int[] kept = [.. vertices.Properties.Index().Where(each => each.Item.IsColumn).Select(each => each.Index)];
        foreach ((int index, string comment) in ply._comments.Index())
            yield return new TableRow(index - ply._comments.Count, [comment]);
        yield return new TableRow(0, Array.ConvertAll(kept, index => vertices.Properties[index].Heading));

        foreach (Element element in ply._elements.TakeWhile(element => element != vertices).Append(vertices))
        {
            for (int item = 1; item <= element.Count && element.Properties.Count > 0; item++)
            {
                InputFile.ThrowIfAbandoned();
                string[] cells = [.. element.Properties.Select(property => ply.Read(property, element, item))];
                if (element == vertices)
                    yield return new TableRow(item, Array.ConvertAll(kept, index => cells[index]));
            }
        }
    }

    private static int? SizeOf(string type) => type switch
    {
        "char" or "int8" or "uchar" or "uint8" => 1,
        "short" or "int16" or "ushort" or "uint16" => 2,
        "int" or "int32" or "uint" or "uint32" or "float" or "float32" => 4,
        "double" or "float64" => 8,
        _ => null,
    };

    private static string TextOf(ReadOnlySpan<byte> bytes, string type) => type switch
    {
        "char" or "int8" => $"{(sbyte)bytes[0]}",
        "uchar" or "uint8" => $"{bytes[0]}",
        "short" or "int16" => $"{BinaryPrimitives.ReadInt16LittleEndian(bytes)}",
        "ushort" or "uint16" => $"{BinaryPrimitives.ReadUInt16LittleEndian(bytes)}",
        "int" or "int32" => $"{BinaryPrimitives.ReadInt32LittleEndian(bytes)}",
        "uint" or "uint32" => $"{BinaryPrimitives.ReadUInt32LittleEndian(bytes)}",
        "float" or "float32" => $"{BinaryPrimitives.ReadSingleLittleEndian(bytes)}",
        _ => $"{BinaryPrimitives.ReadDoubleLittleEndian(bytes)}",
    };

    private void ReadHeader()
    {
        for (int number = 1; number <= MostHeaderLines && ReadLine() is string line; number++)
        {
            if (line == "end_header" && _format.Length > 0)
                return;
            if (!TakeHeaderLine(line))
                throw new InputException(
                    _path, $"line {number}", $"{InputException.Quote(line)} is no line of a PLY header");
        }

        throw Error("its header has no end");
    }

    private bool TakeHeaderLine(string line)
    {
        switch (line.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries))
        {
            case [] or ["ply"]:
                return true;
            case ["comment" or "obj_info", .. var words]:
                _comments.Add(string.Join(' ', words));
                return true;
            case ["format", "ascii" or "binary_little_endian" or "binary_big_endian", _] format:
                _format = format[1];
                return true;
            case ["element", var name, var count] when int.TryParse(count, out int items) && items >= 0:
                _elements.Add(new Element(name, items));
                return true;
            case ["property", "list", var countType, var type, var name] when SizeOf(countType) + SizeOf(type) > 0:
                _elements.LastOrDefault()?.Properties.Add(new Property(name, type, countType));
                return _elements.Count > 0;
            case ["property", var type, _, ..] property when SizeOf(type) > 0:
                _elements.LastOrDefault()?.Properties.Add(new Property(string.Join(' ', property[2..]), type, null));
                return _elements.Count > 0;
            default:
                return false;
        }
    }

    /// <summary>The header is text even where bytes follow it, so no reader may look ahead.</summary>
    private string? ReadLine()
    {
        List<byte> line = [];
        int next;
        while ((next = _file.ReadByte()) is >= 0 and not '\n' && line.Count < LongestLine)
            line.Add((byte)next);
        return next < 0 && line.Count == 0 ? null : Encoding.UTF8.GetString([.. line]).Trim();
    }

    /// <summary>A list is read to get past it.</summary>
    private string Read(Property property, Element element, int item)
    {
        string Next(string type) => (_format == "ascii" ? NextWord() : NextValue(type))
            ?? throw Error($"it is cut short at {element.Name} {item:N0} of {element.Count:N0}");
        if (property.CountType is null)
            return Next(property.Type);
        if (!int.TryParse(Next(property.CountType), out int count))
            throw Error($"{element.Name} {item:N0} has a list with no length");
        for (int skipped = 0; skipped < count; skipped++)
            Next(property.Type);
        return "";
    }

    private string? NextWord()
    {
        while (_words.Count == 0 && ReadLine() is string line)
            Array.ForEach(line.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries), _words.Enqueue);
        return _words.TryDequeue(out string? word) ? word : null;
    }

    private string? NextValue(string type)
    {
        Span<byte> bytes = stackalloc byte[SizeOf(type)!.Value];
        if (_file.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false) < bytes.Length)
            return null;
        if (_format == "binary_big_endian")
            bytes.Reverse();
        return TextOf(bytes, type);
    }

    private InputException Error(string cause) => new(_path, null, cause);

    private sealed record Element(string Name, int Count)
    {
        public List<Property> Properties { get; } = [];
    }

    /// <param name="CountType">Null unless it is a list.</param>
    private sealed record Property(string Name, string Type, string? CountType)
    {
        public bool IsColumn => CountType is null && !OfTheMesh.Contains(Name);

        /// <summary>CloudCompare marks its scalar fields with a prefix, and some scanners their colours.</summary>
        public string Heading => Name.Split('_', 2) is ["scalar" or "diffuse", string rest] ? rest : Name;
    }
}
