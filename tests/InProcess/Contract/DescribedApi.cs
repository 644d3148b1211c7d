using System.Net;
using System.Net.Http.Json;
using System.Text.Json.Nodes;

namespace FixtureMesh.Tests.InProcess.Contract;

/// <summary>
/// Calls a server knowing only the OpenAPI document that it serves, and holds each request and reply to that document.
/// </summary>
internal sealed class DescribedApi(HttpClient http, JsonNode document, StrictSchemas schemas)
{
    public const string Route = "/v1/openapi.json", Json = "application/json";

    private const int All = int.MaxValue;

    public JsonNode Document => document;

    public StrictSchemas Schemas => schemas;

    public Dictionary<string, (string Verb, string Path, JsonNode Described)> Operations { get; } = (
        from path in document["paths"]!.AsObject()
        from verb in path.Value!.AsObject()
        select (Verb: verb.Key.ToUpperInvariant(), Path: path.Key, Described: verb.Value!))
        .ToDictionary(operation => $"{operation.Described["operationId"]}");

    /// <summary>The operations that have succeeded, with a reply that was checked.</summary>
    public HashSet<string> Answered { get; } = [];

    public static async Task<DescribedApi> ReadAsync(HttpClient http)
    {
        JsonNode document = (await http.GetFromJsonAsync<JsonNode>(Route))!;
        return new DescribedApi(http, document, await StrictSchemas.ReadAsync(document));
    }

    /// <summary>Reads the members of an object, which are written with single quotes.</summary>
    public static JsonObject Fields(string members) => JsonNode.Parse($"{{{members.Replace('\'', '"')}}}")!.AsObject();

    public static MultipartFormDataContent Form(string fileName, string text) =>
        new() { { new StringContent(text), "files", fileName } };

    public Task<JsonNode> CallAsync(string id, string members = "", HttpContent? files = null, int lines = All) =>
        CallAsync(id, Fields(members), files, lines);

    /// <summary>Returns the reply, or the last of the lines that were read. A file gives an empty object.</summary>
    /// <param name="arguments">Those that are no parameters make up the body.</param>
    /// <param name="lines">The most to read of a stream, since some never end.</param>
    public async Task<JsonNode> CallAsync(string id, JsonObject arguments, HttpContent? files = null, int lines = All)
    {
        (HttpStatusCode status, List<JsonNode> values) = await SendAsync(id, arguments, files, lines);
        Assert.True(status == HttpStatusCode.OK && values is [.., var last] && last["code"] is null,
            $"{id} got {status}: {values.LastOrDefault()}");
        Answered.Add(id);
        return values[^1];
    }

    public async Task<(HttpStatusCode Status, List<JsonNode> Values)> SendAsync(
        string id, JsonObject arguments, HttpContent? files = null, int lines = All)
    {
        JsonNode operation = Operations[id].Described;
        using HttpRequestMessage request = RequestOf(id, arguments.DeepClone().AsObject(), files);
        using HttpResponseMessage reply = await http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead);
        Assert.False(reply.Headers.Contains("fixturemesh-warning"), $"{id} ignored a name that the document gives");

        string mediaType = reply.Content.Headers.ContentType?.MediaType ?? "";
        JsonNode? content = ResponseOf(id, reply.StatusCode)["content"]![mediaType];
        Assert.True(content is not null, $"{id} got {reply.StatusCode} as '{mediaType}', which is not described");
        if (mediaType != Json)
        {
            Assert.NotEmpty(await reply.Content.ReadAsByteArrayAsync());
            return (reply.StatusCode, [new JsonObject()]);
        }

        List<string> texts = operation["x-stream"] is null
            ? [await reply.Content.ReadAsStringAsync()]
            : await LinesAsync(reply, lines);
        texts.ForEach(text => schemas.Require(text, content));
        return (reply.StatusCode, texts.ConvertAll(text => JsonNode.Parse(text)!));
    }

    public JsonNode ResponseOf(string id, HttpStatusCode status)
    {
        JsonNode responses = Operations[id].Described["responses"]!;
        JsonNode response = responses[$"{(int)status}"] ?? responses["default"]!;
        return response["$ref"] is { } reference
            ? $"{reference}".Split('/').Skip(1).Aggregate(document, (node, key) => node[key]!)
            : response;
    }

    private static async Task<List<string>> LinesAsync(HttpResponseMessage reply, int most)
    {
        using var reader = new StreamReader(await reply.Content.ReadAsStreamAsync());
        List<string> lines = [];
        while (lines.Count < most && await reader.ReadLineAsync() is string line)
            lines.Add(line);
        return lines;
    }

    private HttpRequestMessage RequestOf(string id, JsonObject arguments, HttpContent? files)
    {
        (string verb, string path, JsonNode operation) = Operations[id];
        List<string> query = [];
        foreach (JsonNode? parameter in operation["parameters"]!.AsArray())
        {
            string name = $"{parameter!["name"]}";
            if (arguments[name] is not { } value)
                continue;
            arguments.Remove(name);
            schemas.Require(value.ToJsonString(), parameter);
            IEnumerable<JsonNode?> values = value is JsonArray list ? list.AsEnumerable() : [value];
            if ($"{parameter["in"]}" == "path")
                path = path.Replace($"{{{name}}}", Uri.EscapeDataString($"{value}"));
            else
                query.AddRange(values.Select(each => $"{name}={Uri.EscapeDataString($"{each}")}"));
        }

        string address = $"{path}?{string.Join('&', query)}";
        return new(new HttpMethod(verb), address) { Content = BodyOf(operation, arguments, files) };
    }

    private HttpContent? BodyOf(JsonNode operation, JsonObject fields, HttpContent? files)
    {
        JsonNode? bodies = operation["requestBody"]?["content"];
        if (bodies?[Json] is { } body)
        {
            schemas.Require(fields.ToJsonString(), body);
            return JsonContent.Create(fields);
        }

        Assert.Empty(fields);
        if (files is not null)
            Assert.NotNull(bodies?[files.Headers.ContentType!.MediaType!]);
        return files;
    }
}
