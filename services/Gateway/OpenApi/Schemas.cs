using System.Text.Json.Nodes;
using FixtureMesh.V1;
using Google.Protobuf.Reflection;
using Google.Protobuf.WellKnownTypes;
using static FixtureMesh.Gateway.OpenApi.Shapes;

namespace FixtureMesh.Gateway.OpenApi;

/// <summary>The JSON form of the protos' types. A type is listed once something refers to it.</summary>
internal sealed class Schemas(ProtoComments comments)
{
    private readonly SortedDictionary<string, JsonObject> _listed = new(StringComparer.Ordinal);

    public JsonObject Listed() => MapOf(_listed.Select(entry => (entry.Key, entry.Value)));

    /// <summary>Refers to a schema by its name, and defines it the first time.</summary>
    public JsonObject Named(string name, Func<JsonObject> define)
    {
        // The name is taken first, since a message may hold itself.
        if (_listed.TryAdd(name, []))
            _listed[name] = define();
        return new JsonObject { ["$ref"] = $"#/components/schemas/{name}" };
    }

    public JsonObject Of(MessageDescriptor message) => message switch
    {
        _ when message == Timestamp.Descriptor => Typed("string", "date-time"),
        _ when message == Duration.Descriptor => Text().With("pattern", @"^-?[0-9]+(\.[0-9]+)?s$"),
        _ when IsWellKnown(message) => throw new NotSupportedException($"{message.FullName} has no schema yet."),
        _ => Named(NameOf(message), () => Of(message, message.Fields.InDeclarationOrder())),
    };

    /// <summary>A message with only some of its fields.</summary>
    public JsonObject Of(MessageDescriptor message, IEnumerable<FieldDescriptor> fields) =>
        ObjectOf(fields.Select(field => (field.JsonName, Of(field).Described(DescriptionOf(field)))))
            .Described(comments.Of(message));

    public JsonObject Of(FieldDescriptor field) => field switch
    {
        { IsMap: true } => Typed("object").With("additionalProperties", Of(field.MessageType.Fields["value"])),
        { IsRepeated: true } => ListOf(ValueOf(field)),
        _ => ValueOf(field),
    };

    /// <summary>Such a message has a JSON form of its own, and is not written field by field.</summary>
    public static bool IsWellKnown(MessageDescriptor message) => message.File.Package == "google.protobuf";

    private static string NameOf(IDescriptor type) => type.FullName.Replace($"{Run.Descriptor.File.Package}.", "");

    private JsonObject ValueOf(FieldDescriptor field) => field.FieldType switch
    {
        FieldType.Message => Of(field.MessageType),
        FieldType.Enum => Named(NameOf(field.EnumType), () => Define(field.EnumType)),
        FieldType.String => Text(),
        FieldType.Bool => Flag(),
        FieldType.Bytes => Typed("string", "byte").With("contentEncoding", "base64"),
        FieldType.Double or FieldType.Float => Named("Double", DefineDouble),
        FieldType.Int32 or FieldType.SInt32 or FieldType.SFixed32 => Typed("integer", "int32"),
        FieldType.UInt32 or FieldType.Fixed32 => Typed("integer", "uint32"),

        // The transcoder writes these as numbers, where protobuf's own formatter writes strings.
        FieldType.UInt64 or FieldType.Fixed64 => Typed("integer", "uint64"),
        _ => Typed("integer", "int64"),
    };

    private static JsonObject DefineDouble() =>
        AnyOf(Typed("number", "double"), OneOf(["NaN", "Infinity", "-Infinity"]))
            .Described("A number. JSON cannot write NaN or an infinity as one, so those are strings.");

    private JsonObject Define(EnumDescriptor choice)
    {
        IEnumerable<string> meanings = choice.Values.Select(value => $"- `{value.Name}`: {comments.Of(value)}");
        return OneOf(choice.Values.Select(value => value.Name))
            .Described($"{comments.Of(choice)}\n\n{string.Join('\n', meanings)}");
    }

    private string DescriptionOf(FieldDescriptor field)
    {
        if (field.RealContainingOneof is { } alternatives)
        {
            string names = string.Join(", ", alternatives.Fields.Select(each => $"`{each.JsonName}`"));
            return $"{comments.Of(field)} At most one of {names} is set.";
        }

        bool isOptional = field.ContainingOneof is not null;
        return isOptional ? $"{comments.Of(field)} An answer has it only if it is set." : comments.Of(field);
    }
}
