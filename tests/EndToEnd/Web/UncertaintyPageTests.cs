using System.Text.RegularExpressions;
using FixtureMesh.Hosting.Security;
using FixtureMesh.V1;
using static Microsoft.Playwright.Assertions;

namespace FixtureMesh.Tests.EndToEnd.Web;

public sealed class UncertaintyPageTests(Browser browser) : ServedPage(browser)
{
    [Fact]
    public async Task Errors_TurnAThinPassIntoAFail_AreMappedAsChances_AndTheRunAddsWhatTheyNeed()
    {
        TestJoint joint = TestJoint.Random(2, nodes: 24, holes: 8, samples: 2);
        string model = (await Client.UploadAsync(joint.ToUpload())).ModelId;
        Run bare = await Client.RunAsync(new() { ModelId = model, Fasteners = 3 });
        string form =
            $"modelId={model}&start={string.Join(',', bare.Layout)}&tolerance={1.02 * bare.Measures.MaxGap:F4}&runId=a";
        await OpenAsync($"#/new?{form}", Access.Submitter);
        await Expect(Verdict).ToContainTextAsync("PASS");
        await Expect(Page.Locator("#assessment")).ToContainTextAsync(
            "no error of the gaps, the forces or the model was allowed for");

        await Field("Gap uncertainty, mm").FillAsync("fit");
        await Expect(Verdict).ToContainTextAsync("NO VERDICT Gap uncertainty: 'fit' needs gaps that were fitted");
        await Field("Gap uncertainty, mm").FillAsync("0.02");
        await Expect(Verdict).ToContainTextAsync(new Regex("^FAIL .* its probability is only .* 95% is needed"));
        await Field("Show").SelectOptionAsync("chances");
        await Expect(Caption).ToContainTextAsync(
            new Regex(@"Chance of staying open: up to [1-9]\d(\.\d)?% over 1,000 simulated"));
        await RequireAccessibleAsync();
        await ButtonAsync("Start the run");

        await Expect(Page.Locator("#about")).ToContainTextAsync("finished");
        Run run = await Client.GetAsync("a");
        Assert.InRange(run.Layout.Count, 4, 8);
        foreach (bool isReport in new[] { false, true })
        {
            await OpenRunAsync("a", isReport);
            await Expect(Verdict).ToContainTextAsync("PASS");
            await Expect(Page.Locator("#assessment")).ToContainTextAsync(run.Assessment.Conformance);
            await Expect(Page.Locator("#assessment")).ToContainTextAsync(
                "Without the error of the gaps, about 3 fasteners would do");
            await Expect(Page.Locator("#aircraft tbody tr")).ToHaveTextAsync(
                [new Regex("^holds as measured"), new Regex("^holds as measured")]);
            await Field("Show").SelectOptionAsync("chances");
            await Expect(Caption).ToContainTextAsync(new Regex(@"Chance of staying open: up to [0-4](\.\d+)?% over"));
        }
    }
}
