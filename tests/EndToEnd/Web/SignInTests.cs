using System.Text.RegularExpressions;
using FixtureMesh.Hosting.Security;
using FixtureMesh.V1;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace FixtureMesh.Tests.EndToEnd.Web;

/// <summary>Against npm's oidc-provider, which demands PKCE and takes each refresh token only once.</summary>
public sealed class SignInTests(Browser browser) : ServedPage(browser)
{
    /// <summary>The page renews a token 20 s before it expires.</summary>
    private const int TokenSeconds = 21;

    private readonly int _port = Child.FreePort();
    private Child _peer = null!;

    protected override string Provider => $"http://127.0.0.1:{_port}";

    private ILocator Alert => Page.GetByRole(AriaRole.Alert);

    public override async ValueTask InitializeAsync()
    {
        object[] words = [Repository.At("tests/EndToEnd/Web/oidc-peer.mjs"), _port, $"{Web}/", TokenSeconds];
        _peer = await new Child("node", words).SaidAsync("ready");
        await base.InitializeAsync();
    }

    public override ValueTask DisposeAsync()
    {
        _peer.Dispose();
        return base.DisposeAsync();
    }

    [Fact]
    public async Task Engineer_ReturnsToTheFormThatWasAskedFor_StaysSignedIn_AndSignsOutAtTheProviderToo()
    {
        string model = (await Client.UploadAsync(TestJoint.Random(1).ToUpload())).ModelId;
        await VisitAsync($"{Web}/#/new?modelId={model}&fasteners=1&runId=r");
        await Expect(Page.Locator("h1")).ToHaveTextAsync("Sign in");
        await RequireAccessibleAsync();

        await SignInAsAsync("engineer");

        await Expect(Field("Run id")).ToHaveValueAsync("r");
        Assert.DoesNotContain("code=", Page.Url);
        await ButtonAsync("Start the run");
        await Expect(Page.Locator("#about")).ToContainTextAsync("finished");
        Assert.Equal("engineer", (await Client.GetAsync("r")).Caller);
        await PressAsync(Link("Runs"));
        await Eventually.TrueAsync(() => Task.FromResult(Regex.Count(_peer.Out, "granted refresh_token") >= 2));
        Assert.Single(Regex.Matches(_peer.Out, "granted authorization_code"));

        await ReloadDuringARenewalAsync();
        await Expect(Link("r")).ToBeVisibleAsync();

        await ButtonAsync("Sign out");
        await ButtonAsync("End the session");
        await SignInAsAsync("inspector");
        await Expect(Page.Locator(".user")).ToContainTextAsync("inspector, auditor");
        await Expect(Page.Locator("nav a")).ToHaveTextAsync(["Runs", "Joints", "Templates"]);

        // The provider ends the session by itself, as when the user signs out of another application.
        await Page.Context.RouteAsync($"{Provider}/token", RefuseAsync);
        await Expect(Alert).ToContainTextAsync("Your session has ended");
    }

    [Fact]
    public async Task SignIn_ThatGivesNoRights_SaysWhy_AndAPastedTokenStillServes()
    {
        await VisitAsync($"{Web}/?code=stolen&state=forged");
        await Expect(Alert).ToContainTextAsync("The sign-in did not succeed");

        await SignInAsAsync("nobody");
        await Expect(Alert).ToContainTextAsync("the user declined");
        await SignInAsAsync("visitor");
        await Expect(Alert).ToContainTextAsync("neither the auditor's role nor the submitter's");
        await SignInAsync(Cluster.Token(Access.Auditor, hours: -1));
        await Expect(Alert).ToContainTextAsync("the token expired");
        await SignInAsync(Cluster.Token(Access.Auditor));

        await Expect(Page.Locator("h1")).ToHaveTextAsync("Runs");
        GetSignInResponse ways = await Client.Sessions.GetSignInAsync(new());
        Assert.Equal($"{Provider}/token", ways.Provider.TokenEndpoint);
    }

    /// <summary>The provider spends the refresh token, and its answer never reaches the page.</summary>
    private async Task ReloadDuringARenewalAsync()
    {
        var spent = new TaskCompletionSource();
        await Page.RouteAsync($"{Provider}/token", SwallowAsync, new() { Times = 1 });
        await spent.Task.WaitAsync(TimeSpan.FromMinutes(1));
        await Page.EvaluateAsync("location.reload()");
        await Eventually.TrueAsync(() => Task.FromResult(Regex.Count(_peer.Out, "granted authorization_code") == 2));

        async Task SwallowAsync(IRoute route)
        {
            await route.FetchAsync();
            spent.SetResult();
        }
    }

    private Task RefuseAsync(IRoute route) => route.FulfillAsync(new()
    {
        Status = 400,
        Json = new { error = "invalid_grant" },
        Headers = [new("access-control-allow-origin", Web)],
    });

    private async Task SignInAsAsync(string account)
    {
        await ButtonAsync("Sign in with your plant account");
        await PressAsync(Link(account));
    }
}
