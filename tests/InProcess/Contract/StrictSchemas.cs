using System.Text.Json.Nodes;
using NJsonSchema;

namespace FixtureMesh.Tests.InProcess.Contract;

/// <summary>
/// The schemas of an OpenAPI document, as NJsonSchema reads them. The served ones leave room for later fields. These
/// do not, so a property that the document lacks is a fault.
/// </summary>
internal sealed class StrictSchemas(JsonSchema root, List<string> inline)
{
    public static async Task<StrictSchemas> ReadAsync(JsonNode document)
    {
        // NJsonSchema resolves references within one schema, so all become definitions of one.
        JsonNode definitions = document["components"]!["schemas"]!.DeepClone();
        List<string> inline =
            [.. ObjectsIn(document).Select(owner => owner["schema"]?.ToJsonString()).OfType<string>().Distinct()];
        foreach ((int index, string schema) in inline.Index())
            definitions[$"inline{index}"] = JsonNode.Parse(schema);
        foreach (JsonObject schema in ObjectsIn(definitions).Where(each => each.ContainsKey("properties")).ToList())
            schema["additionalProperties"] = false;

        string text = new JsonObject { ["definitions"] = definitions }.ToJsonString();
        JsonSchema root = await JsonSchema.FromJsonAsync(text.Replace("#/components/schemas/", "#/definitions/"));
        return new StrictSchemas(root, inline);
    }

    public static IEnumerable<JsonObject> ObjectsIn(JsonNode? node) => node switch
    {
        JsonObject owner => owner.SelectMany(entry => ObjectsIn(entry.Value)).Prepend(owner),
        JsonArray items => items.SelectMany(ObjectsIn),
        _ => [],
    };

    /// <param name="owner">A parameter or a media type of the document.</param>
    public string[] FaultsOf(string json, JsonNode owner)
    {
        JsonSchema schema = root.Definitions[$"inline{inline.IndexOf(owner["schema"]!.ToJsonString())}"];
        return [.. schema.Validate(json).Select(fault => fault.ToString())];
    }

    public void Require(string json, JsonNode owner)
    {
        string[] faults = FaultsOf(json, owner);
        Assert.True(faults.Length == 0, $"{owner.GetPath()} does not fit {json}:\n{string.Join('\n', faults)}");
    }
}
