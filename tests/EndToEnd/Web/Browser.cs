using Deque.AxeCore.Playwright;
using Microsoft.Playwright;

namespace FixtureMesh.Tests.EndToEnd.Web;

/// <summary>The machine's own Chromium.</summary>
public sealed class Browser : IAsyncLifetime
{
    private IPlaywright _playwright = null!;
    private IBrowser _browser = null!;

    public async ValueTask InitializeAsync()
    {
        Assertions.SetDefaultExpectTimeout(60_000);
        _playwright = await Playwright.CreateAsync();
        _browser = await _playwright.Chromium.LaunchAsync(new()
        {
            ExecutablePath = Environment.GetEnvironmentVariable("PATH")!.Split(Path.PathSeparator).Select(folder => Path.Combine(folder, "chromium")).First(File.Exists),
            Args = ["--disable-gpu", "--disable-quic", "--no-proxy-server"],
        });
    }

    /// <param name="complaints">Gets every script error, dialog, breach of the page's policy, and request to another host.</param>
    public async Task<IPage> OpenAsync(string url, List<string> complaints)
    {
        IPage page = await _browser.NewPageAsync(new() { ViewportSize = new() { Width = 1280, Height = 1000 } });
        page.PageError += (_, error) => complaints.Add(error);
        page.Dialog += (_, dialog) => complaints.Add("dialog: " + dialog.Message);
        page.Console += (_, message) => complaints.AddRange(message.Text.Contains("Content Security Policy") ? [message.Text] : []);
        page.Request += (_, request) => complaints.AddRange(
            request.Url.StartsWith("data:", StringComparison.Ordinal) || new Uri(request.Url).Authority == new Uri(url).Authority ? [] : [request.Url]);
        await page.GotoAsync(url);
        return page;
    }

    /// <summary>Asserts that axe finds no fault in the page as it stands.</summary>
    public static async Task RequireAccessibleAsync(IPage page)
    {
        IEnumerable<string> faults =
            from violation in (await page.RunAxe()).Violations
            from node in violation.Nodes
            select $"{violation.Id}: {node.Html}";
        Assert.Equal("", string.Join('\n', faults));
    }

    public async ValueTask DisposeAsync()
    {
        await _browser.DisposeAsync();
        _playwright.Dispose();
    }
}
