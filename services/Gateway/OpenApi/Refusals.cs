using System.Text.Json.Nodes;
using Google.Rpc;
using static FixtureMesh.Gateway.OpenApi.Shapes;

namespace FixtureMesh.Gateway.OpenApi;

/// <summary>The answer of any route to a call that it refuses or cannot finish.</summary>
internal static class Refusals
{
    public const string Name = "Refusal";

    private const string Statuses = """
        The call was refused, or failed. After 429 or 503, call again.

        | Status | `code` | Cause |
        | --- | --- | --- |
        | 400 | 3, INVALID_ARGUMENT | The request is wrong. |
        | 400 | 9, FAILED_PRECONDITION | What it names is not in a state that allows it. |
        | 401 | 16, UNAUTHENTICATED | It has no valid token. |
        | 403 | 7, PERMISSION_DENIED | The token lacks the role. |
        | 404 | 5, NOT_FOUND | An id is unknown. |
        | 409 | 6, ALREADY_EXISTS | Its id was used for another request. |
        | 429 | 8, RESOURCE_EXHAUSTED | The server has no room now. |
        | 500 | 15, DATA_LOSS | A stored record is damaged. |
        | 503 | 14, UNAVAILABLE | A service is down. |
        """;

    public static JsonObject Reference() => new() { ["$ref"] = $"#/components/responses/{Name}" };

    public static JsonObject Response(Schemas schemas) =>
        Operation.Response(Statuses, Operation.Content(Operation.Json, Schema(schemas)));

    public static JsonObject Schema(Schemas schemas) => schemas.Named(Name, () => Define(schemas));

    private static JsonObject Define(Schemas schemas)
    {
        JsonObject detail = schemas.Of(BadRequest.Descriptor, BadRequest.Descriptor.Fields.InDeclarationOrder());
        detail.Within("properties")["@type"] = OneOf([$"type.googleapis.com/{BadRequest.Descriptor.FullName}"]);
        JsonObject status = ObjectOf(
            ("code", Typed("integer", "int32").Described("The gRPC status code.")),
            ("message", Text().Described("The cause, for people. It starts with the field at fault, if one is.")),
            ("details", ListOf(detail).Described("That field and its fault, for programs. It may be absent.")));
        return status.With("required", ArrayOf("code", "message")).Described("A google.rpc.Status.");
    }
}
