using System.Text.Json.Nodes;

namespace FixtureMesh.Gateway.OpenApi;

internal static class Parameter
{
    public static JsonObject InPath(string name, JsonObject schema, string description) =>
        In("path", name, schema, description).With("required", true);

    public static JsonObject InQuery(string name, JsonObject schema, string description) =>
        In("query", name, schema, description);

    private static JsonObject In(string place, string name, JsonObject schema, string description) =>
        new() { ["name"] = name, ["in"] = place, ["description"] = description, ["schema"] = schema };
}
