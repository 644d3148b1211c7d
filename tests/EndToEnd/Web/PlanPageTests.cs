using FixtureMesh.Hosting.Security;
using FixtureMesh.Tests.InProcess.DrillPlans;
using FixtureMesh.V1;
using static Microsoft.Playwright.Assertions;

namespace FixtureMesh.Tests.EndToEnd.Web;

public sealed class PlanPageTests(Browser browser) : ServedPage(browser)
{
    [Fact]
    public async Task Plan_IsStartedFromTheForm_AndPlayedOnThePageAndInTheReport()
    {
        string model = (await Client.UploadAsync(PlanCase.Usual.Joint.ToUpload())).ModelId;
        await OpenAsync($"#/new?modelId={model}&tolerance=0.25&drillThrust=100&runId=a", Access.Submitter);
        await Field("Find").SelectOptionAsync("plan");
        await Expect(Page.Locator("#start")).ToContainTextAsync("Pilot holes: Name the holes that exist at first");
        await Field("Pilot holes").FillAsync("H2, H7, H11");
        await ButtonAsync("Start the run");

        await Expect(Page.Locator("#about")).ToContainTextAsync("finished");
        DrillPlan plan = (await Client.GetAsync("a")).DrillPlan;
        foreach (bool isReport in new[] { false, true })
        {
            await OpenRunAsync("a", isReport);
            await Expect(Verdict).ToContainTextAsync("PASS");
            await Expect(Caption).ToContainTextAsync("Stage 1.");
            await Expect(Page.Locator("#plan tbody tr")).ToHaveCountAsync(plan.Steps.Count(step => step.Stage == 1));
            await RequireAccessibleAsync();
            await ButtonAsync("Play the stages");
            await Expect(Caption).ToContainTextAsync($"Stage {plan.Stages}.");
            await ButtonAsync($"Go to step {plan.Steps.Count}");
            await Expect(Caption).ToContainTextAsync($"Step {plan.Steps.Count}: drill {plan.Steps[^1].Hole}.");
        }

        await OpenAsync("#/new/a", Access.Submitter);
        await Field("Plan to check").FillAsync("fasten H2; drill H5, H9");
        await ButtonAsync("Start the run");
        await Expect(Verdict).ToContainTextAsync("FAIL Step 2 drills H5 through a gap of");
        await Expect(Page.Locator("#plan tbody")).ToContainTextAsync("drill H9: NOT SAFE");
    }
}
