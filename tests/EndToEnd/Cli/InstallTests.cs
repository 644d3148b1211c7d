using FixtureMesh.Tests.EndToEnd.Web;
using Microsoft.Playwright;

namespace FixtureMesh.Tests.EndToEnd.Cli;

public class InstallTests(Browser browser) : IClassFixture<Browser>
{
    private const string Name = "Стык Ω-7";

    [Fact]
    public async Task Tool_PackedFromACloneOfAGitUrl_WritesASheetAndServesThePageOutsideTheCheckout()
    {
        Assert.SkipUnless(Path.Exists(Repository.At(".git")), "this copy of the source is not a git repository");
        using var scratch = new Scratch();
        (await Child.RunAsync("git", ["clone", "--quiet", "file://" + Repository.Root, scratch["clone"]])).Succeeded();
        await Child.BuildAsync(scratch["clone"], "pack", "clients/Cli", "-o", scratch["packages"]);
        (await Child.RunAsync("dotnet", ["tool", "install", "FixtureMesh.Tool", "--source", scratch["packages"], "--tool-path", scratch["bin"]])).Succeeded();
        Directory.Delete(scratch["clone"], recursive: true);
        string joint = TestJoint.Random(1).WriteTo(scratch, Name);

        ToolResult result = await Child.RunAsync(
            scratch["bin/fixturemesh"],
            ["optimize", joint, "--fasteners", 1, "--out", "sheet.pdf", "--data", "data", "--json"],
            folder: scratch.Root);

        Assert.Equal(new Oracle(TestJoint.Random(1)).LeastMaxGap(1), result.Json.Number("maxGap"), 1e-8);
        Pdf.RequireText(Pdf.Pages(scratch["sheet.pdf"])[0], result.Json.Text("headHash")!, Name);
        Assert.Contains("Inter", File.ReadAllText(scratch["sheet.pdf"]));

        (string grpc, string web) = (Cluster.NewAddress(), Cluster.NewAddress());
        using var server = new Child(
            scratch["bin/fixturemesh"], ["serve", "--listen", grpc, "--http-listen", web, "--data", scratch["data"]]);
        await server.SaidAsync("Page and JSON");
        IPage page = await browser.OpenAsync($"{web}/#/runs/{result.Json.Text("runId")}", []);
        await Assertions.Expect(page.Locator("h1")).ToContainTextAsync(Name);
        await Assertions.Expect(page.Locator("figcaption").Last).ToContainTextAsync("1 fastener. Predicted gap");
        await page.CloseAsync();
    }
}
