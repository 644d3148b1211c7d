using FixtureMesh.Checking;
using FixtureMesh.Documents.Shapes;
using FixtureMesh.Formats.Joints;
using FixtureMesh.Sdk;
using FixtureMesh.V1;

namespace FixtureMesh.Gateway.Routes;

/// <summary>What the gateway works out about the model that a route names.</summary>
internal static class StoredJoints
{
    public static async Task<GetModelResponse> ModelOfAsync(HttpContext http, FixtureMeshClient client)
    {
        var request = new GetModelRequest { ModelId = $"{http.Request.RouteValues["model"]}" };
        return await client.Models.GetModelAsync(request, cancellationToken: http.RequestAborted);
    }

    public static async Task SendDrawingAsync(HttpContext http, FixtureMeshClient client) =>
        await http.AnswerAsync(JointDrawings.Of((await ModelOfAsync(http, client)).Joint));

    public static Task SendCheckAsync(HttpContext http, FixtureMeshClient client) =>
        SendCheckAsync(http, client, $"{http.Request.RouteValues["model"]}");

    public static async Task SendCheckAsync(HttpContext http, FixtureMeshClient client, string modelId)
    {
        GetModelResponse stored =
            await client.Models.GetModelAsync(new() { ModelId = modelId }, cancellationToken: http.RequestAborted);
        JointDraft draft = JointReader.FromStored(stored.Model.ModelId, stored.Joint, gapFiles: null);
        CheckedJoint answer = await CheckAsync(client, stored.Model.ModelId, draft, http.RequestAborted);
        answer.Warnings.AddRange(stored.MatrixChecks.Doubts());
        await http.AnswerAsync(answer);
    }

    public static async Task<CheckedJoint> CheckAsync(
        FixtureMeshClient client, string modelId, JointDraft draft, CancellationToken cancellation)
    {
        JointCheck check = await JointCheck.TakeAsync(client, modelId, draft, cancellation);
        return new CheckedJoint
        {
            ModelId = modelId,
            Facts = { check.Facts().Select(fact => new Fact { Label = fact.Label, Text = fact.Text.Trim() }) },
            Warnings = { check.Warnings() },
        };
    }
}
