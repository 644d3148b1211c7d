using System.Text.Json.Nodes;
using FixtureMesh.Gateway.Routes;
using FixtureMesh.V1;
using Google.Protobuf.Reflection;
using static FixtureMesh.Gateway.OpenApi.Operation;
using static FixtureMesh.Gateway.OpenApi.Shapes;

namespace FixtureMesh.Gateway.OpenApi;

/// <summary>The routes that read something, and are no calls of the protos.</summary>
internal sealed class PlainOperations(Schemas schemas, ProtoOperations calls)
{
    public const string Tag = "Gateway";

    public const string TagDescription = "Takes and gives files, and says what the server offers.";

    public static JsonObject ModelId() => Parameter.InPath("modelId", Text(), "The model.");

    public IEnumerable<Operation> All() =>
    [
        Get(ApiDocument.Route, "GetOpenApi", "Describes the JSON API. It needs no token.",
            Response("This document.", Content(Json, Typed("object")))) with { NeedsToken = false },
        Get("/v1/methods", "ListMethods", "Lists the search methods that `spec.method` may name.",
            Response("Their names.", Content(Json, ObjectOf(("methods", ListOf(Text())))))),
        Get("/v1/examples", "ListExamples", "Lists the example joints that UploadJoint can store.",
            Answer("The examples.", ExampleJoints.Descriptor)),
        Get("/v1/models/{modelId}/check", "CheckModel", "Says what `fixturemesh check` says of a stored model.",
            Answer("What was understood, and what looks wrong.", CheckedJoint.Descriptor), ModelId()),
        Get("/v1/models/{modelId}/drawing", "GetDrawing", "Gives the shapes with which to draw a joint.",
            Answer("Its cells, outlines and triangles.", JointDrawing.Descriptor), ModelId()),
        Get("/v1/trends.csv", "DownloadTrends", "Gives what GetTrends answers, as a table.",
            Response("A row for each aircraft.", Content("text/csv", Text())),
            [.. calls.QueryOf(GetTrendsRequest.Descriptor.Fields.InDeclarationOrder())]),
        Get("/v1/runs/{runId}/files/{name}", "DownloadRunFile", "Gives a file of ExportRun as a plain download.",
            Response("The file.", MapOf(FileTypes().Select(type => (type, new JsonObject { ["schema"] = Bytes() })))),
            Parameter.InPath("runId", Text(), "The run."),
            Parameter.InPath("name", OneOf(RunFiles.ByName.Keys), "The file."),
            Parameter.InQuery("paper", OneOf(["a4", "letter"]), "For the sheet. The default is a4.")),
    ];

    private static Operation Get(
        string path, string id, string description, JsonObject answer, params JsonObject[] parameters) =>
        new(HttpMethods.Get, path, id, Tag, description) { Answer = answer, Parameters = parameters };

    private static IEnumerable<string> FileTypes() =>
        RunFiles.ByName.Values.Select(file => file.ContentType.Split(';')[0]).Distinct();

    private JsonObject Answer(string description, MessageDescriptor message) =>
        Response(description, Content(Json, schemas.Of(message)));
}
