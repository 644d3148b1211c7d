using System.Net;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace FixtureMesh.Tests.InProcess.Contract;

public class OpenApiExampleTests
{
    /// <summary>In an order in which each finds the runs and the template that it names.</summary>
    private static readonly string[] Examples =
    [
        "scan", "design", "approval", "template", "uncertainty", "verdict", "inspection", "serial", "feed", "gaps",
        "layout", "refusal",
    ];

    [Fact]
    public async Task EveryExample_SentAsTheDocumentGivesIt_GetsTheAnswerThatItShows()
    {
        await using ServedMesh mesh = await ServedMesh.StartAsync();
        DescribedApi api = await DescribedApi.ReadAsync(mesh.Http);
        string model = $"{(await api.CallAsync("UploadJoint", "'example': 'plate'"))["modelId"]}";
        IEnumerable<string> served = StrictSchemas.ObjectsIn(api.Document)
            .Where(owner => owner.ContainsKey("schema"))
            .SelectMany(owner => owner["examples"]?.AsObject().Select(example => example.Key) ?? []);
        Assert.Equal(Examples.Order(), served.Distinct().Order());

        foreach (string name in Examples)
        {
            string id = api.Operations.Keys.Single(each => ArgumentsOf(api, each, name).Count > 0);
            JsonObject arguments = ArgumentsOf(api, id, name);
            (arguments["strictSpec"] ?? arguments)["modelId"]?.ReplaceWith(model);

            (HttpStatusCode status, List<JsonNode> values) = await api.SendAsync(id, arguments);

            HttpStatusCode expected = name == "refusal" ? HttpStatusCode.BadRequest : HttpStatusCode.OK;
            Assert.True(status == expected, $"{name} got {values[0]}");
            JsonNode content = api.ResponseOf(id, status)["content"]![DescribedApi.Json]!;
            if (ValueOf(content, name) is { } shown)
            {
                api.Schemas.Require(shown.ToJsonString(), content);
                Assert.Empty(FactsOf(shown).Except(FactsOf(values[0])));
            }

            if (id == "StartRun" && status == HttpStatusCode.OK)
                await api.CallAsync("WatchRun", $"'runId': '{arguments["runId"]}'");
        }
    }

    private static JsonNode? ValueOf(JsonNode? owner, string example) =>
        owner?["examples"]?[example]?["value"]?.DeepClone();

    private static JsonObject ArgumentsOf(DescribedApi api, string id, string example)
    {
        JsonNode operation = api.Operations[id].Described;
        JsonNode? body = operation["requestBody"]?["content"]![DescribedApi.Json];
        JsonNode arguments = ValueOf(body, example) ?? new JsonObject();
        foreach (JsonNode? parameter in operation["parameters"]!.AsArray())
        {
            if (ValueOf(parameter, example) is { } value)
                arguments[$"{parameter!["name"]}"] = value;
        }

        return arguments.AsObject();
    }

    /// <summary>Each value with its path. Hashes and cursors differ from one server to the next.</summary>
    private static IEnumerable<string> FactsOf(JsonNode? node) => node switch
    {
        JsonObject fields => fields.SelectMany(field => FactsOf(field.Value)),
        JsonArray { Count: > 0 } items => items.SelectMany(FactsOf),
        _ => [$"{node!.GetPath()} = {Regex.Replace($"{node}", ".*[0-9a-f]{64}$", "a hash")}"],
    };
}
