using System.Text.Json;
using FixtureMesh.Tests.EndToEnd.Web;
using FixtureMesh.Tests.InProcess.Pairwise;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace FixtureMesh.Tests.EndToEnd.Pairwise;

/// <summary>A few of the cases of <see cref="CombinationTests"/>, with a real kill and a browser.</summary>
public sealed class EachFeatureTests(Browser browser) : IClassFixture<Browser>
{
    public static TheoryData<string> Cases => [.. Combination.WithEachChoice().Select(choice => $"{choice}")];

    [Theory]
    [MemberData(nameof(Cases))]
    public async Task Run_KilledInItsLastCommit_EndsTheSame_AndShowsOnThePage(string name)
    {
        using var trial = new CombinationRun(new Combination(name));

        JsonElement run = await trial.CutAndResumeAsync(events => KillInTheLastCommitAsync(trial, events));

        Assert.True((await trial.Tool.JsonAsync("verify", "r", "--full", "--head", run.Text("headHash")!)).Flag("valid"));
        await RequirePageAsync(trial.Tool.Data, run, trial.Job.Measure(trial.StepsOf(run), trial.Job.Searched));
    }

    private static async Task KillInTheLastCommitAsync(CombinationRun trial, long events)
    {
        Sql.StallLastCommit(trial.Tool.History);
        using (var victim = new Child(Child.ToolPath, [.. trial.Command, "--data", trial.Tool.Data, "--threads", 1]))
        {
            await Eventually.TrueAsync(() => Task.FromResult(victim.HasExited || trial.StoredEvents >= events));
            Assert.False(victim.HasExited, victim.Error);
        }

        Sql.EndStall(trial.Tool.History);
    }

    private async Task RequirePageAsync(string data, JsonElement run, Truth truth)
    {
        await using ServedMesh mesh = await ServedMesh.StartAsync(("DATA", data));
        List<string> complaints = [];
        IPage page = await browser.OpenAsync($"{mesh.Http.BaseAddress}#/runs/r", complaints);

        await Expect(page.Locator("#verdict b")).ToHaveTextAsync(run.Text("verdict")!);
        await Expect(page.Locator("#assessment")).ToContainTextAsync($"gap {truth.JudgedGap:F4} mm");
        // The result is the second map. Those of the steps and of the drill come after it, and later.
        await Expect(page.Locator("figcaption").Nth(1)).ToContainTextAsync($"up to {Math.Round(truth.MaxGap, 4)} mm");
        await Expect(page.Locator("#drilling")).ToHaveCountAsync(truth.DrillingGap is null ? 0 : 1);
        await Expect(page.Locator("body")).ToContainTextAsync(string.Join(", ", run.Texts()));
        await page.CloseAsync();
        Assert.Empty(complaints);
    }
}
