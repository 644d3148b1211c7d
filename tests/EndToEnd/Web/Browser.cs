using Deque.AxeCore.Playwright;
using Microsoft.Playwright;

namespace FixtureMesh.Tests.EndToEnd.Web;

/// <summary>By its width in pixels. The narrow ones are touched.</summary>
public enum Screen
{
    Phone = 390,
    Tablet = 820,
    Desk = 1280,
}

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

    /// <param name="complaints">Gets every script error, dialog, breach of policy, and request to another host.</param>
    /// <param name="provider">The one other address that the page may ask.</param>
    public async Task<IPage> OpenAsync(
        string url, List<string> complaints, Screen screen = Screen.Desk, string? provider = null)
    {
        IPage page = await _browser.NewPageAsync(new()
        {
            ViewportSize = new() { Width = (int)screen, Height = 1000 },
            HasTouch = screen != Screen.Desk,
        });
        string[] allowed = [new Uri(url).Authority, new Uri(provider ?? url).Authority];
        bool IsAllowed(string asked) =>
            asked.StartsWith("data:", StringComparison.Ordinal) || allowed.Contains(new Uri(asked).Authority);
        page.PageError += (_, error) => complaints.Add(error);
        page.Dialog += (_, dialog) => complaints.Add("dialog: " + dialog.Message);
        page.Console += (_, said) => complaints.AddRange(said.Text.Contains("Security Policy") ? [said.Text] : []);
        page.Request += (_, request) => complaints.AddRange(IsAllowed(request.Url) ? [] : [request.Url]);
        await page.GotoAsync(url);
        return page;
    }

    /// <summary>Asserts that axe finds no fault in the page as it stands, and that it fits its screen.</summary>
    public static async Task RequireAccessibleAsync(IPage page)
    {
        IEnumerable<string> faults =
            from violation in (await page.RunAxe()).Violations
            from node in violation.Nodes
            select $"{violation.Id}: {node.Html}";
        Assert.Equal("", string.Join('\n', faults));
        Assert.Equal(page.ViewportSize!.Width, await page.EvaluateAsync<int>("document.documentElement.scrollWidth"));
    }

    public async ValueTask DisposeAsync()
    {
        await _browser.DisposeAsync();
        _playwright.Dispose();
    }
}
