using System.Text.Json.Nodes;
using FixtureMesh.V1;
using Google.Api;
using Google.Protobuf.Reflection;

namespace FixtureMesh.Gateway.OpenApi;

/// <summary>The routes that the protos give their calls with the option google.api.http.</summary>
internal sealed class ProtoOperations(ProtoComments comments, Schemas schemas)
{
    private const string Lines =
        "One JSON value per line. If the call fails after its first line, the last line is the refusal.";

    private const string Ignored = "The names in the request that are not fields, and were ignored.";

    public IEnumerable<Operation> All() =>
        from method in ApiServices.All.SelectMany(service => service.Methods)
        let rule = method.GetOptions()?.GetExtension(AnnotationsExtensions.Http)
        where rule is not null
        select Describe(method, rule);

    /// <summary>A field within a message is named by its path, such as "options.full".</summary>
    public IEnumerable<JsonObject> QueryOf(IEnumerable<FieldDescriptor> fields, string prefix = "") =>
        fields.SelectMany(field => field switch
        {
            _ when field.FieldType != FieldType.Message || Schemas.IsWellKnown(field.MessageType) =>
                [Parameter.InQuery(prefix + field.JsonName, schemas.Of(field), comments.Of(field))],

            // A query cannot hold a list of messages, or a map.
            { IsRepeated: true } => [],
            _ => QueryOf(field.MessageType.Fields.InDeclarationOrder(), $"{prefix}{field.JsonName}."),
        });

    private Operation Describe(MethodDescriptor method, HttpRule rule)
    {
        (string verb, string pattern) = rule switch
        {
            { HasGet: true } => (HttpMethods.Get, rule.Get),
            { HasPost: true, Body: "*" } => (HttpMethods.Post, rule.Post),
            _ => throw new NotSupportedException($"The route of {method.FullName} cannot be described yet."),
        };
        IList<FieldDescriptor> fields = method.InputType.Fields.InDeclarationOrder();
        FieldDescriptor[] inPath = [.. fields.Where(field => pattern.Contains($"{{{field.Name}}}"))];
        FieldDescriptor[] others = [.. fields.Except(inPath)];
        string path = inPath.Aggregate(pattern, (text, id) => text.Replace($"{{{id.Name}}}", $"{{{id.JsonName}}}"));
        bool hasBody = HttpMethods.IsPost(verb);
        return new Operation(verb, path, method.Name, method.Service.Name, comments.Of(method))
        {
            Parameters = [.. inPath.Select(PathParameterOf), .. hasBody ? [] : QueryOf(others)],
            Body = hasBody ? Operation.Content(Operation.Json, BodyOf(method, others)) : null,
            Answer = AnswerOf(method),
            IsStream = method.IsServerStreaming,
            NeedsToken = method.InputType != GetSignInRequest.Descriptor,
        };
    }

    private JsonObject PathParameterOf(FieldDescriptor field) =>
        Parameter.InPath(field.JsonName, schemas.Of(field), comments.Of(field));

    /// <summary>The body leaves out what the path gives, so it is then not the whole request message.</summary>
    private JsonObject BodyOf(MethodDescriptor method, FieldDescriptor[] fields) =>
        fields.Length == method.InputType.Fields.InDeclarationOrder().Count
            ? schemas.Of(method.InputType)
            : schemas.Named($"{method.Name}Body", () => schemas.Of(method.InputType, fields));

    private JsonObject AnswerOf(MethodDescriptor method)
    {
        JsonObject message = schemas.Of(method.OutputType);
        (string description, JsonObject schema) = method.IsServerStreaming
            ? (Lines, Shapes.AnyOf(message, Refusals.Schema(schemas)))
            : (comments.Of(method.OutputType), message);
        var warning = new JsonObject { ["description"] = Ignored, ["schema"] = Shapes.Text() };
        return Operation.Response(description, Operation.Content(Operation.Json, schema))
            .With("headers", new JsonObject { ["fixturemesh-warning"] = warning });
    }
}
