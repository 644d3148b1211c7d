using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using FixtureMesh.Hosting;
using FixtureMesh.V1;

namespace FixtureMesh.Gateway.OpenApi;

/// <summary>The OpenAPI description of every route under /v1.</summary>
internal static class ApiDocument
{
    public const string Route = "/v1/openapi.json";

    private const string Bearer = "bearer";

    /// <summary>People read the file too, so its quotes and backticks stay as they are.</summary>
    private static readonly JsonSerializerOptions Readable =
        new() { WriteIndented = true, NewLine = "\n", Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    /// <summary>Made for the first caller who asks, so that it costs nothing at start-up.</summary>
    private static readonly Lazy<byte[]> Written = new(() => JsonSerializer.SerializeToUtf8Bytes(Build(), Readable));

    public static async Task SendAsync(HttpContext http)
    {
        byte[] document = Written.Value;
        IHeaderDictionary headers = http.Response.Headers;
        (headers.ContentType, headers.XContentTypeOptions) = ("application/json; charset=utf-8", "nosniff");
        (headers.CacheControl, headers.ContentLength) = ("no-cache", document.Length);
        await http.Response.Body.WriteAsync(document, http.RequestAborted);
    }

    private static JsonObject Build()
    {
        var comments = new ProtoComments();
        var schemas = new Schemas(comments);
        var calls = new ProtoOperations(comments, schemas);
        Operation[] operations =
            [.. calls.All(), .. new UploadOperations(schemas).All(), .. new PlainOperations(schemas, calls).All()];
        JsonObject refusal = Refusals.Response(schemas);
        return new JsonObject
        {
            ["openapi"] = "3.1.0",
            ["info"] = Info(),
            ["security"] = new JsonArray(new JsonObject { [Bearer] = new JsonArray() }),
            ["tags"] = TagsOf(operations, comments),
            ["paths"] = PathsOf(operations, refusal),
            ["components"] = new JsonObject
            {
                ["securitySchemes"] = new JsonObject { [Bearer] = BearerScheme() },
                ["responses"] = new JsonObject { [Refusals.Name] = refusal },
                ["schemas"] = schemas.Listed(),
            },
        };
    }

    private static JsonObject Info() => new()
    {
        ["title"] = "FixtureMesh",

        // Anyone may read this, so it gives the release and not the commit.
        ["version"] = Product.Version.Split('+')[0],
        ["description"] = EmbeddedFiles.Text("overview.md"),
    };

    private static JsonObject BearerScheme() => new()
    {
        ["type"] = "http",
        ["scheme"] = "bearer",
        ["bearerFormat"] = "JWT",
        ["description"] = "GetSignIn says how to get a token. A server with no authentication asks for none.",
    };

    private static JsonArray TagsOf(Operation[] operations, ProtoComments comments)
    {
        Dictionary<string, string> descriptions = ApiServices.All.ToDictionary(service => service.Name, comments.Of);
        descriptions[PlainOperations.Tag] = PlainOperations.TagDescription;
        IEnumerable<string> tags = operations.Select(operation => operation.Tag).Distinct();
        return [.. tags.Select(tag => new JsonObject { ["name"] = tag, ["description"] = descriptions[tag] })];
    }

    private static JsonObject PathsOf(Operation[] operations, JsonObject refusal)
    {
        ILookup<string, CallExample> examples = CallExample.All().ToLookup(example => example.Operation);
        var paths = new JsonObject();
        foreach (Operation operation in operations)
        {
            JsonObject described = operation.ToJson();
            foreach (CallExample example in examples[operation.Id])
                example.AddTo(described, refusal);
            paths.Within(operation.Path)[operation.Verb.ToLowerInvariant()] = described;
        }

        return paths;
    }
}
