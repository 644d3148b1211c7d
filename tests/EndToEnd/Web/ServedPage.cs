using FixtureMesh.Hosting.Security;
using FixtureMesh.Sdk;
using Microsoft.Playwright;

namespace FixtureMesh.Tests.EndToEnd.Web;

/// <summary>A base for tests of the page on a server of their own, which has authentication.</summary>
public abstract class ServedPage(Browser browser) : IClassFixture<Browser>, IAsyncLifetime
{
    private readonly List<string> _complaints = [];
    private ServedMesh _server = null!;

    internal Cluster Cluster { get; } = new();

    internal KeyPair Key { get; private set; } = null!;

    protected string Grpc { get; } = Cluster.NewAddress();

    protected string Web { get; } = Cluster.NewAddress();

    protected FixtureMeshClient Client { get; private set; } = null!;

    protected IPage Page { get; private set; } = null!;

    public virtual async ValueTask InitializeAsync()
    {
        Key = KeyPair.Make(Cluster.Files, "signing");
        _server = await ServedMesh.StartAsync(
            ("LISTEN", Grpc), ("HTTP_LISTEN", Web), ("DATA", Cluster.Files["data"]), ("THREADS", "1"),
            ("AUTH_KEY", Cluster.AuthKey), ("SIGNING_KEY", Key.Private));
        Client = Cluster.Client(Grpc);
    }

    public async ValueTask DisposeAsync()
    {
        await Page.CloseAsync();
        await _server.DisposeAsync();
        Cluster.Dispose();
        GC.SuppressFinalize(this);
        Assert.Empty(_complaints);
    }

    protected async Task VisitAsync(string url) => Page = await browser.OpenAsync(url, _complaints);

    protected async Task OpenAsync(string route, string role = Access.Auditor)
    {
        await VisitAsync($"{Web}/{route}");
        await SignInAsync(Cluster.Token(role));
    }

    protected async Task OpenReportAsync(string runId)
    {
        (await Child.RunAsync(
            Child.ToolPath,
            ["report", runId, "--out", Cluster.Files["a.html"], "--server", Grpc],
            [new("FIXTUREMESH_TOKEN", Cluster.Token(Access.Auditor))])).Succeeded();
        await VisitAsync("file://" + Cluster.Files["a.html"]);
    }

    protected async Task SignInAsync(string token)
    {
        await Page.GetByLabel("Bearer token").FillAsync(token);
        await ButtonAsync("Sign in");
    }

    protected Task ButtonAsync(string name) =>
        Page.GetByRole(AriaRole.Button, new() { Name = name, Exact = true }).ClickAsync();
}
