using System.Collections.Concurrent;
using System.Text.Json;
using Google.Protobuf;
using Google.Protobuf.Reflection;

namespace FixtureMesh.Hosting.Calls;

/// <summary>
/// Counts what a request holds without building it. Two bytes on the wire can make an object of a hundred, so a list
/// must be refused before it is parsed. What is malformed is left for the parser to name.
/// </summary>
internal sealed class RequestSizer
{
    /// <summary>
    /// What parsing takes for a message, for a number in a list that grows by doubling, and for a text.
    /// </summary>
    private const int MessageBytes = 200, NumberBytes = 16, TextBytes = 48;

    private static readonly ConcurrentDictionary<MessageDescriptor, Field?[]> FieldsByNumber = [];

    private readonly List<(string Name, int Index)> _path = [];
    private UnknownFields? _unknown;

    /// <summary>About how much memory the parsed request takes.</summary>
    public long Bytes { get; private set; }

    /// <exception cref="Grpc.Core.RpcException">A list is too long.</exception>
    public void CountWire(ReadOnlySpan<byte> wire, MessageDescriptor type) => CountWire(wire, FieldsOf(type));

    /// <exception cref="Grpc.Core.RpcException">A list is too long, or a field is misspelt.</exception>
    public void CountJson(ReadOnlySpan<byte> text, MessageDescriptor type, UnknownFields unknown)
    {
        var options = new JsonReaderOptions { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip };
        var json = new Utf8JsonReader(text.StartsWith("\uFEFF"u8) ? text[3..] : text, options);
        try
        {
            _unknown = unknown;
            if (json.Read())
                CountJson(ref json, type);
        }
        catch (Exception fault) when (fault is JsonException or InvalidOperationException)
        {
            // All before the fault has been counted, and the parser gets no further.
        }
    }

    private static Field?[] FieldsOf(MessageDescriptor type) => FieldsByNumber.GetOrAdd(type, static type =>
    [
        .. Enumerable.Range(
            0, 1 + type.Fields.InDeclarationOrder().Select(field => field.FieldNumber).DefaultIfEmpty().Max())
            .Select(number => type.FindFieldByNumber(number) is { } field ? new Field(field) : null),
    ]);

    private static bool TryVarint(ref ReadOnlySpan<byte> wire, out ulong value)
    {
        value = 0;
        for (int i = 0; i < Math.Min(wire.Length, 10); i++)
        {
            value |= (ulong)(wire[i] & 0x7f) << (7 * i);
            if (wire[i] >= 0x80)
                continue;
            wire = wire[(i + 1)..];
            return true;
        }

        return false;
    }

    /// <summary>Takes a field's value off the wire. Only one with a length of its own is returned.</summary>
    private static bool TryValue(ref ReadOnlySpan<byte> wire, WireFormat.WireType kind, out ReadOnlySpan<byte> value)
    {
        value = default;
        ulong length = kind == WireFormat.WireType.Fixed64 ? 8UL : kind == WireFormat.WireType.Fixed32 ? 4UL : 0;
        if (kind == WireFormat.WireType.Varint)
            return TryVarint(ref wire, out _);
        if ((kind == WireFormat.WireType.LengthDelimited && !TryVarint(ref wire, out length))
            || length > (ulong)wire.Length)
            return false;
        value = kind == WireFormat.WireType.LengthDelimited ? wire[..(int)length] : default;
        wire = wire[(int)length..];
        return true;
    }

    private void CountWire(ReadOnlySpan<byte> wire, Field?[] fields)
    {
        Span<int> counts = stackalloc int[fields.Length];
        while (TryVarint(ref wire, out ulong tag) && TryValue(ref wire, (WireFormat.WireType)(tag & 7), out var value))
        {
            uint number = (uint)tag >> 3;
            if (number >= fields.Length || fields[number] is not Field field)
            {
                Bytes += MessageBytes + value.Length;
                continue;
            }

            bool hasLength = (WireFormat.WireType)(tag & 7) == WireFormat.WireType.LengthDelimited;
            Add(field, ref counts[(int)number], hasLength ? field.ItemsIn(value) : 1, value.Length);
            if (field.Type is null)
                continue;
            _path.Add((field.Name, field.IsList ? counts[(int)number] - 1 : -1));
            CountWire(value, field.Inner);
            _path.RemoveAt(_path.Count - 1);
        }
    }

    private void CountJson(ref Utf8JsonReader json, MessageDescriptor type)
    {
        Field?[] fields = FieldsOf(type);
        Span<int> counts = stackalloc int[fields.Length];
        while (json.Read() && json.TokenType == JsonTokenType.PropertyName)
        {
            string name = json.GetString()!;
            int number = Array.FindIndex(fields, field => field?.IsNamed(name) == true);
            json.Read();
            if (number < 0)
                SkipUnknown(ref json, name, type);
            else if (json.TokenType == (fields[number]!.IsMap ? JsonTokenType.StartObject : JsonTokenType.StartArray))
                CountItems(ref json, fields[number]!, ref counts[number]);
            else
                CountItem(ref json, fields[number]!, ref counts[number]);
        }
    }

    private void SkipUnknown(ref Utf8JsonReader json, string name, MessageDescriptor type)
    {
        _unknown!.Judge(name, type, Place);
        json.Skip();
    }

    private void CountItems(ref Utf8JsonReader json, Field field, ref int count)
    {
        while (json.Read() && json.TokenType is not (JsonTokenType.EndArray or JsonTokenType.EndObject))
        {
            if (json.TokenType == JsonTokenType.PropertyName)
                continue;
            if (field.IsMap && json.TokenType != JsonTokenType.String)
                throw Refusal.Invalid(Place() + field.Name, "each value must be text, in quotes");
            CountItem(ref json, field, ref count);
        }
    }

    private void CountItem(ref Utf8JsonReader json, Field field, scoped ref int count)
    {
        Add(field, ref count, 1, json.ValueSpan.Length);
        if (field.Type is null || json.TokenType != JsonTokenType.StartObject)
        {
            json.Skip();
            return;
        }

        _path.Add((field.Name, field.IsList ? count - 1 : -1));
        CountJson(ref json, field.Type);
        _path.RemoveAt(_path.Count - 1);
    }

    private void Add(Field field, ref int count, int items, int length)
    {
        count += items;
        long plain = field.IsText ? TextBytes + 2L * length : (long)items * NumberBytes;
        Bytes += field.Type is null ? plain : MessageBytes;
        if (count > field.Most)
            throw Refusal.Invalid(Place() + field.Name, $"must hold at most {field.Most:N0} items");
    }

    private string Place() =>
        string.Concat(_path.Select(step => step.Index < 0 ? $"{step.Name}." : $"{step.Name}[{step.Index}]."));

    private sealed class Field(FieldDescriptor descriptor)
    {
        public string Name { get; } = descriptor.Name;

        public bool IsList { get; } = descriptor.IsRepeated;

        public bool IsMap { get; } = descriptor.IsMap;

        public bool IsText { get; } = descriptor.FieldType is FieldType.String or FieldType.Bytes;

        public int Most { get; } = ListLimits.Of(descriptor) ?? int.MaxValue;

        public MessageDescriptor? Type { get; } =
            descriptor.FieldType == FieldType.Message ? descriptor.MessageType : null;

        public Field?[] Inner => field ??= FieldsOf(Type!);

        /// <summary>The JSON parser takes these two spellings, and no other case.</summary>
        public bool IsNamed(string name) => name == Name || name == descriptor.JsonName;

        /// <summary>Numbers come packed. Each whole number ends in a byte whose top bit is clear.</summary>
        public int ItemsIn(ReadOnlySpan<byte> value)
        {
            if (Type is not null || IsText)
                return 1;
            if (descriptor.FieldType == FieldType.Double)
                return value.Length / sizeof(double);
            int items = 0;
            foreach (byte part in value)
                items += 1 - (part >> 7);
            return items;
        }
    }
}
