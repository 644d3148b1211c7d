using System.Text.Json.Nodes;
using static FixtureMesh.Gateway.OpenApi.Shapes;

namespace FixtureMesh.Gateway.OpenApi;

/// <summary>What the description says of one verb on one path.</summary>
/// <param name="Tag">The service that it is listed under.</param>
internal sealed record Operation(string Verb, string Path, string Id, string Tag, string Description)
{
    public const string Json = "application/json";

    public IReadOnlyList<JsonObject> Parameters { get; init; } = [];

    /// <summary>The request's schema by its media type. Null if it has no body.</summary>
    public JsonObject? Body { get; init; }

    public bool IsBodyRequired { get; init; } = true;

    /// <summary>The response to a call that succeeds.</summary>
    public required JsonObject Answer { get; init; }

    /// <summary>The response with the status 400, if that may hold more than any other refusal.</summary>
    public JsonObject? BadRequest { get; init; }

    public bool IsStream { get; init; }

    public bool NeedsToken { get; init; } = true;

    public static JsonObject Content(string mediaType, JsonObject schema) =>
        new() { [mediaType] = new JsonObject { ["schema"] = schema } };

    public static JsonObject Response(string description, JsonObject content) =>
        new() { ["description"] = description, ["content"] = content };

    public JsonObject ToJson()
    {
        var responses = new JsonObject { ["200"] = Answer };
        if (BadRequest is not null)
            responses["400"] = BadRequest;
        responses["default"] = Refusals.Reference();

        var json = new JsonObject
        {
            ["operationId"] = Id,
            ["tags"] = ArrayOf(Tag),
            ["summary"] = Description.Split(". ")[0].TrimEnd('.'),
            ["description"] = Description,
            ["parameters"] = new JsonArray([.. Parameters]),
            ["responses"] = responses,
        };
        if (Body is not null)
            json["requestBody"] = new JsonObject { ["required"] = IsBodyRequired, ["content"] = Body };
        if (IsStream)
            json["x-stream"] = true;
        if (!NeedsToken)
            json["security"] = new JsonArray();
        return json;
    }
}
