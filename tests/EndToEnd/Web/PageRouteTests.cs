using System.Net;
using System.Net.Http.Json;
using System.Text.Json;
using FixtureMesh.Hosting.Security;
using FixtureMesh.Sdk;
using FixtureMesh.V1;
using Microsoft.AspNetCore.Http;
using Microsoft.Playwright;

namespace FixtureMesh.Tests.EndToEnd.Web;

public sealed class PageRouteTests(Browser browser) : IClassFixture<Browser>, IDisposable
{
    private static readonly string Table =
        "node,gap\n" + string.Concat(Enumerable.Range(1, 40).Select(id => $"{id},0.5\n"));

    private readonly Cluster _cluster = new();
    private readonly string _grpc = Cluster.NewAddress(), _web = Cluster.NewAddress();

    public void Dispose() => _cluster.Dispose();

    [Fact]
    public async Task UploadAndFiles_OnSeparateServices_KeepTheRolesAndTakeNoPath()
    {
        (_cluster.Shared["MODEL_STORE"], _cluster.Shared["SOLVER"]) = (Cluster.NewAddress(), Cluster.NewAddress());
        await Task.WhenAll(
            _cluster.StartAsync("ModelStore", _cluster.Shared["MODEL_STORE"]),
            _cluster.StartAsync("ContactSolver", _cluster.Shared["SOLVER"]),
            _cluster.StartAsync("Optimizer", _grpc, ("HTTP_LISTEN", _web)));
        FixtureMeshClient client = _cluster.Client(_grpc);
        string model = (await client.UploadAsync(TestJoint.Random(1, parts: 3).ToUpload())).ModelId;
        string route = $"/v1/models/{model}/measurements", onDisk = _cluster.Files.Write("gaps.csv", Table);
        using HttpClient nobody = Http(null), auditor = Http(Access.Auditor), submitter = Http(Access.Submitter);
        MultipartFormDataContent Form(string content, int files = 2)
        {
            MultipartFormDataContent form = [];
            for (int file = 0; file < files; file++)
                form.Add(new StringContent(content), "gaps", onDisk);
            return form;
        }

        Assert.Equal(HttpStatusCode.Unauthorized, (await nobody.PostAsync(route, Form(Table))).StatusCode);
        Assert.Equal(HttpStatusCode.Forbidden, (await auditor.PostAsync(route, Form(Table))).StatusCode);
        Assert.StartsWith("gaps.csv", await RefusalAsync(submitter.PostAsync(route, Form(""))));
        Assert.Contains("need 2 table(s)", await RefusalAsync(submitter.PostAsync(route, Form(Table, files: 1))));
        Assert.Contains("multipart", await RefusalAsync(submitter.PostAsJsonAsync(route, new { gaps = onDisk })));
        var stored = await (await submitter.PostAsync(route, Form(Table))).Content.ReadFromJsonAsync<JsonElement>();
        await client.RunAsync(new RunSpec { ModelId = stored.Text("modelId"), Fasteners = 1 }, "r");

        Assert.Equal(HttpStatusCode.Unauthorized, (await nobody.GetAsync("/v1/runs/r/files/sheet.pdf")).StatusCode);
        Assert.StartsWith("%PDF", await auditor.GetStringAsync("/v1/runs/r/files/sheet.pdf?paper=letter"));
        Assert.Equal(HttpStatusCode.NotFound, (await auditor.GetAsync("/v1/runs/r/files/history.db")).StatusCode);
        Assert.Equal(HttpStatusCode.NotFound, (await auditor.GetAsync("/v1/runs/s/files/run.archive")).StatusCode);
        Assert.Single((await client.Models.ListModelsAsync(new())).Models.DistinctBy(listed => listed.JointId));
    }

    [Theory]
    [InlineData("false")]
    [InlineData("true")]
    public async Task PageOfAnotherOrigin_OnAServerWithNoAuthentication_StartsAndStoresNothing(string allowsAnyone)
    {
        await _cluster.StartAsync(
            [Child.ToolPath, "serve", "--listen", _grpc, "--http-listen", _web, "--data", _cluster.Files["data"]],
            [new("FIXTUREMESH_ALLOW_ANONYMOUS", allowsAnyone)]);
        FixtureMeshClient client = _cluster.Client(_grpc);
        string model = (await client.UploadAsync(TestJoint.Random(1).ToUpload())).ModelId;
        await using MockServer other =
            await MockServer.StartAsync((http, _) => http.Response.WriteAsync("another site"));
        const string Attempts = """
            async ([web, model, table]) => {
              const form = new FormData();
              form.append("gaps", new File([table], "gaps.csv"));
              const body = JSON.stringify({ spec: { modelId: model, fasteners: 1 } });
              const headers = { "content-type": "application/json" };
              await Promise.allSettled([
                fetch(`${web}/v1/models/${model}/measurements`, { method: "POST", body: form, mode: "no-cors" }),
                fetch(`${web}/v1/runs`, { method: "POST", body, mode: "no-cors" }),
                fetch(`${web}/v1/runs`, { method: "POST", body, headers }),
              ]);
            }
            """;
        async Task<(int Models, int Runs)> AfterAttemptsFromAsync(string origin)
        {
            IPage page = await browser.OpenAsync(origin, []);
            await page.EvaluateAsync(Attempts, new[] { _web, model, Table });
            await page.CloseAsync();
            int models = (await client.Models.ListModelsAsync(new())).Models.Count;
            return (models, (await client.Runs.ListRunsAsync(new())).Runs.Count);
        }

        Assert.Equal((1, 0), await AfterAttemptsFromAsync(other.Address));
        Assert.Equal((2, 1), await AfterAttemptsFromAsync(_web));
    }

    private static async Task<string?> RefusalAsync(Task<HttpResponseMessage> reply)
    {
        Assert.Equal(HttpStatusCode.BadRequest, (await reply).StatusCode);
        return (await (await reply).Content.ReadFromJsonAsync<JsonElement>()).Text("message");
    }

    private HttpClient Http(string? role) => new(new SocketsHttpHandler { UseProxy = false })
    {
        BaseAddress = new Uri(_web),
        DefaultRequestHeaders = { Authorization = role is null ? null : new("Bearer", Cluster.Token(role)) },
    };
}
