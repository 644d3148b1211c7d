using System.Text.Json;
using System.Text.Json.Nodes;

namespace FixtureMesh.Gateway.OpenApi;

/// <summary>One call of examples.json. OpenAPI keeps its parts apart, and they share its name there.</summary>
/// <param name="Parameters">Those of the path and of the query, by their names.</param>
/// <param name="Answer">A part of the real answer.</param>
/// <param name="Refusal">In place of an answer, for a call that gets the status 400.</param>
internal sealed record CallExample(
    string Operation, string Name, string Summary, JsonObject? Parameters, JsonNode? Body, JsonNode? Answer,
    JsonNode? Refusal)
{
    public static CallExample[] All() =>
        JsonSerializer.Deserialize<CallExample[]>(EmbeddedFiles.Text("examples.json"), JsonSerializerOptions.Web)!;

    public void AddTo(JsonNode operation, JsonNode refusalResponse)
    {
        foreach ((string name, JsonNode? value) in Parameters ?? [])
            Show(operation["parameters"]!.AsArray().Single(parameter => $"{parameter!["name"]}" == name)!, value!);
        if (Body is not null)
            Show(JsonOf(operation["requestBody"]!), Body);
        if (Answer is not null)
            Show(JsonOf(operation["responses"]!["200"]!), Answer);
        if (Refusal is not null)
            Show(JsonOf(refusalResponse), Refusal);
    }

    private static JsonNode JsonOf(JsonNode message) => message["content"]![OpenApi.Operation.Json]!;

    private void Show(JsonNode place, JsonNode value) =>
        place.Within("examples")[Name] = new JsonObject { ["summary"] = Summary, ["value"] = value.DeepClone() };
}
