using FixtureMesh.Hosting.Security;
using FixtureMesh.Sdk;
using FixtureMesh.V1;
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

    protected Screen Screen { get; set; } = Screen.Desk;

    /// <summary>The identity provider's address, if the server is to have one.</summary>
    protected virtual string? Provider => null;

    protected ILocator Verdict => Page.Locator("#verdict");

    /// <summary>The caption of the first map, which on a run's page is the result's.</summary>
    protected ILocator Caption => Page.Locator("figcaption").First;

    protected ILocator Readout => Page.Locator(".readout").First;

    public virtual async ValueTask InitializeAsync()
    {
        Key = KeyPair.Make(Cluster.Files, "signing");
        await StartServerAsync();
        Client = Cluster.Client(Grpc);
    }

    public virtual async ValueTask DisposeAsync()
    {
        await Page.CloseAsync();
        await _server.DisposeAsync();
        Cluster.Dispose();
        GC.SuppressFinalize(this);
        Assert.Empty(_complaints);
    }

    /// <summary>A gap as the page shows it beside a tolerance of two decimals.</summary>
    protected static string Mm(double gap) => $"{Math.Abs(gap):F2} mm";

    protected async Task StartServerAsync() => _server = await ServedMesh.StartAsync(
        ("LISTEN", Grpc), ("HTTP_LISTEN", Web), ("DATA", Cluster.Files["data"]), ("THREADS", "1"),
        ("AUTH_KEY", Cluster.AuthKey), ("SIGNING_KEY", Key.Private), ("LEASE_SECONDS", "1"), ("DRAIN_SECONDS", "1"),
        ("AUTH_AUTHORITY", Provider ?? ""), ("AUTH_CLIENT_ID", Provider is null ? "" : "page"));

    protected async Task StopServerAsync() => await _server.DisposeAsync();

    protected async Task VisitAsync(string url)
    {
        await (Page?.CloseAsync() ?? Task.CompletedTask);
        Page = await browser.OpenAsync(url, _complaints, Screen, Provider);
    }

    protected async Task OpenAsync(string route, string role = Access.Auditor)
    {
        await VisitAsync($"{Web}/{route}");
        await SignInAsync(Cluster.Token(role));
    }

    /// <summary>Opens a run on the server, or in its report.</summary>
    protected async Task OpenRunAsync(string runId, bool isReport)
    {
        if (!isReport)
        {
            await OpenAsync($"#/runs/{runId}");
            return;
        }

        await using (FileStream file = File.Create(Cluster.Files["a.html"]))
            await Client.ExportFileAsync(new() { RunId = runId, Format = ExportFormat.Report }, file);
        await VisitAsync("file://" + Cluster.Files["a.html"]);
    }

    protected async Task SignInAsync(string token)
    {
        await Field("Token").FillAsync(token);
        await ButtonAsync("Use the token");
    }

    protected ILocator Field(string label) => Page.GetByLabel(label, new() { Exact = true });

    protected ILocator Button(string name) => Page.GetByRole(AriaRole.Button, new() { Name = name, Exact = true });

    protected ILocator Link(string name) => Page.GetByRole(AriaRole.Link, new() { Name = name, Exact = true });

    protected Task PressAsync(ILocator target) => Screen == Screen.Desk ? target.ClickAsync() : target.TapAsync();

    protected Task ButtonAsync(string name) => PressAsync(Button(name));

    protected Task UnfoldAsync(string title) => PressAsync(Page.Locator("summary", new() { HasText = title }));

    /// <summary>Clicks or taps a place on a flat map, in the joint's mm, and so many pixels below it.</summary>
    protected async Task PointAsync(double x, double y, int map = 0, float below = 0)
    {
        ILocator canvas = Page.Locator("canvas.flat").Nth(map);
        float[] to = Array.ConvertAll((await canvas.GetAttributeAsync("data-projection"))!.Split(' '), float.Parse);
        var place = new Position { X = to[0] + (float)x * to[2], Y = to[1] - (float)y * to[3] + below };
        if (Screen == Screen.Desk)
            await canvas.ClickAsync(new() { Position = place });
        else
            await canvas.TapAsync(new() { Position = place });
    }

    protected async Task<string> DownloadAsync(string kind, string name)
    {
        IDownload download = await Page.RunAndWaitForDownloadAsync(() => ButtonAsync($"Download the {kind}"));
        Assert.Equal(name, download.SuggestedFilename);
        await download.SaveAsAsync(Cluster.Files[name]);
        return Cluster.Files[name];
    }

    protected Task RequireAccessibleAsync() => Browser.RequireAccessibleAsync(Page);
}
