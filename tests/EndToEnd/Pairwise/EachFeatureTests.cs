using System.Text.Json;
using System.Text.RegularExpressions;
using FixtureMesh.Tests.EndToEnd.Web;
using FixtureMesh.Tests.InProcess.Pairwise;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace FixtureMesh.Tests.EndToEnd.Pairwise;

/// <summary>A few of the cases of <see cref="CombinationTests"/>, with a real kill, a sheet and a browser.</summary>
public sealed class EachFeatureTests(Browser browser) : IClassFixture<Browser>
{
    public static TheoryData<string> Cases => [.. Combination.WithEachChoice().Select(choice => $"{choice}")];

    [Theory]
    [MemberData(nameof(Cases))]
    public async Task Run_KilledInItsLastCommit_EndsTheSame_AndShowsOnTheSheetAndThePage(string name)
    {
        using var trial = new CombinationRun(new Combination(name));

        JsonElement run = await trial.CutAndResumeAsync(events => KillInTheLastCommitAsync(trial, events));

        int[] steps = trial.StepsOf(run);
        Truth truth = trial.Job.Measure(steps, trial.Job.Searched);
        JsonElement integrity = await trial.Tool.JsonAsync("verify", "r", "--full", "--head", run.Text("headHash")!);
        Assert.True(integrity.Flag("valid"));
        await RequireSheetAsync(trial.Tool, run, truth, steps);
        await RequirePageAsync(trial.Tool.Data, run, truth);
    }

    private static string Shown(double gap, JsonElement run) =>
        new Wording.Gauge(run.GetProperty("spec").Number("tolerance")).Read(gap);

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

    private static async Task RequireSheetAsync(Tool tool, JsonElement run, Truth truth, int[] steps)
    {
        await tool.JsonAsync("export", "r", "--out", tool.Files["r.pdf"]);
        string sheet = string.Concat(Pdf.Pages(tool.Files["r.pdf"]));
        Pdf.RequireText(sheet, run.Text("verdict")!, $"gap {Shown(truth.JudgedGap, run)}", run.Text("headHash")!);
        // A row's hole is drawn after its other cells, of which the force is the last.
        IEnumerable<string> rows = Regex.Matches(sheet, $@"{StripJoint.Force}(H\d)").Select(row => row.Groups[1].Value);
        Assert.Equal(steps.Select(TestJoint.HoleId), rows);
    }

    private async Task RequirePageAsync(string data, JsonElement run, Truth truth)
    {
        await using ServedMesh mesh = await ServedMesh.StartAsync(("DATA", data));
        List<string> complaints = [];
        IPage page = await browser.OpenAsync($"{mesh.Http.BaseAddress}#/runs/r", complaints);

        await Expect(page.Locator("#verdict b")).ToHaveTextAsync(run.Text("verdict")!);
        await Expect(page.Locator("#assessment")).ToContainTextAsync($"gap {Shown(truth.JudgedGap, run)}");
        if (run.GetProperty("spec").Number("holdOut") > 0)
            await page.GetByLabel("On aircraft").First.SelectOptionAsync("searched");
        await Expect(page.Locator("#result figcaption")).ToContainTextAsync(Shown(truth.MaxGap, run));
        await Expect(page.Locator("#drilling")).ToHaveCountAsync(truth.DrillingGap is null ? 0 : 1);
        await Expect(page.Locator("#layout")).ToContainTextAsync(string.Join(", ", run.Texts()));
        await page.CloseAsync();
        Assert.Empty(complaints);
    }
}
