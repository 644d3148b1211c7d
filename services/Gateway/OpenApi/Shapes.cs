using System.Text.Json.Nodes;

namespace FixtureMesh.Gateway.OpenApi;

/// <summary>The pieces of JSON Schema that the description is made of.</summary>
internal static class Shapes
{
    public static JsonObject Text() => Typed("string");

    public static JsonObject Flag() => Typed("boolean");

    public static JsonObject Bytes() => Typed("string", "binary");

    public static JsonObject Typed(string type) => new() { ["type"] = type };

    public static JsonObject Typed(string type, string format) => Typed(type).With("format", format);

    public static JsonObject OneOf(IEnumerable<string> words) => Text().With("enum", ArrayOf(words));

    public static JsonObject ListOf(JsonObject item) => Typed("array").With("items", item);

    public static JsonObject AnyOf(params JsonNode[] schemas) => new() { ["anyOf"] = new JsonArray(schemas) };

    public static JsonObject ObjectOf(params IEnumerable<(string Name, JsonObject Schema)> properties) =>
        Typed("object").With("properties", MapOf(properties));

    public static JsonObject MapOf(IEnumerable<(string Name, JsonObject Value)> entries) =>
        new(entries.Select(entry => KeyValuePair.Create<string, JsonNode?>(entry.Name, entry.Value)));

    public static JsonArray ArrayOf(params IEnumerable<string> words) => [.. words.Select(word => (JsonNode)word)];

    public static JsonObject With(this JsonObject owner, string key, JsonNode value)
    {
        owner[key] = value;
        return owner;
    }

    public static JsonObject Described(this JsonObject owner, string description) =>
        description.Length > 0 ? owner.With("description", description) : owner;

    /// <summary>The object under a key, which is added if it is not there yet.</summary>
    public static JsonNode Within(this JsonNode owner, string key) => owner[key] ??= new JsonObject();
}
