using FixtureMesh.Hosting.Security;
using FixtureMesh.Tests.InProcess.Protecting;
using FixtureMesh.V1;
using static Microsoft.Playwright.Assertions;

namespace FixtureMesh.Tests.EndToEnd.Web;

public sealed class ProtectionPageTests(Browser browser) : ServedPage(browser)
{
    [Fact]
    public async Task Shims_AreSearchedForUnderALimitOnStrain_Shown_AndGivenBack()
    {
        new LapJoint().WriteTo(Cluster.Files);
        await OpenAsync("#/joints/add", Access.Submitter);
        await Page.GetByLabel("Keep what is needed for strain").CheckAsync();
        await Field("A zip, or several files").SetInputFilesAsync(Directory.GetFiles(Cluster.Files["lap"]));
        await PressAsync(Link("New run on these gaps"));
        await Field("Objective").SelectOptionAsync("shim-share");
        await Expect(Page.Locator("#start")).ToContainTextAsync("needs the number of fasteners");
        await Field("Fasteners").FillAsync("2");
        await UnfoldAsync("Strain and shims");
        await Field("Max strain, microstrain").FillAsync("180");
        await Field("Run id").FillAsync("a");
        await Expect(Page.GetByText("No further shims are planned here.")).ToBeVisibleAsync();
        await ButtonAsync("Start the run");
        await Expect(Page.Locator("#about")).ToContainTextAsync("finished");
        Run run = await Client.GetAsync("a");

        foreach (bool isReport in new[] { true, false })
        {
            await OpenRunAsync("a", isReport);
            await Expect(Verdict).ToContainTextAsync("PASS");
            await Expect(Caption).ToContainTextAsync($"up to {Mm(run.Measures.MaxGap)}");
            await Expect(Page.Locator("#shims tbody")).ToContainTextAsync(Mm(run.Measures.MaxShim));
            await Expect(Page.Locator("#shims svg path").First).ToBeVisibleAsync();
            await Field("Strain of").SelectOptionAsync("1");
            await Expect(Page.Locator("#strain figcaption"))
                .ToContainTextAsync($"strap. Strain: up to {run.Findings.Loading.Parts[1].MaxStrain:F1} microstrain");
            await Field("Show").SelectOptionAsync("shims");
            await Expect(Caption).ToContainTextAsync($"Shim: up to {Mm(run.Measures.MaxShim)}");
            await RequireAccessibleAsync();
            await UnfoldAsync("The search, step by step");
            await Expect(Page.Locator("#search figcaption").First).ToContainTextAsync("up to 0.78 mm");
        }

        await UnfoldAsync("Other files");
        Assert.Contains("POLYLINE", File.ReadAllText(await DownloadAsync("shim outlines", "a-shims.dxf")));
        string table = await DownloadAsync("shim table", "a-shims.csv");
        await OpenAsync($"#/new?modelId={run.Spec.ModelId}&start={string.Join(',', run.Layout)}", Access.Submitter);
        await Expect(Verdict).ToContainTextAsync("FAIL");
        await Field("Upload shims as made").SetInputFilesAsync(table);
        await Expect(Page.Locator("#assessment")).ToContainTextAsync("with shims as made");
        await Expect(Verdict).ToContainTextAsync("PASS");
    }
}
