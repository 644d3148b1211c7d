using System.Text.Json;
using System.Text.RegularExpressions;
using FixtureMesh.Tests.EndToEnd.Web;
using FixtureMesh.Tests.InProcess.Pairwise;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace FixtureMesh.Tests.EndToEnd.Pairwise;

/// <summary>Every feature with every other, from the joint's files to the sheet.</summary>
public sealed class CombinationTests(Browser browser) : IClassFixture<Browser>, IDisposable
{
    private const string Events = "events WHERE stream = 'run-r'";

    /// <summary>The last commit never returns, so the process is still at work when it is killed.</summary>
    private const string Stall = """
        CREATE TRIGGER stall BEFORE INSERT ON events WHEN NEW.type = 'Finished' BEGIN
            SELECT count(*) FROM (WITH RECURSIVE up(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM up) SELECT n FROM up);
        END
        """;

    private readonly Tool _tool = new();

    public static TheoryData<string> Runnable => [.. Combination.Covering().Select(choice => $"{choice}")];

    /// <summary>For each pair that is ruled out, a case that has no other such pair.</summary>
    public static TheoryData<string> Refused =>
    [
        .. Combination.All().Where(choice => choice.RefusedPairs.Length == 1)
            .DistinctBy(choice => choice.RefusedPairs[0]).Select(choice => $"{choice}"),
    ];

    private string Database => Path.Combine(_tool.Data, "history.db");

    public void Dispose() => _tool.Dispose();

    [Theory]
    [MemberData(nameof(Runnable))]
    public async Task Run_AgreesWithTheOracle_Resumes_Verifies_AndShows(string name)
    {
        var choice = new Combination(name);
        var job = new Job(choice);
        object[] optimize = ["optimize", job.WriteTo(_tool.Files), .. job.Options(), "--run-id", "r"];

        JsonElement undisturbed = await _tool.JsonAsync(optimize);
        JsonElement run = await ResumeAsync(optimize, undisturbed);

        int[] steps = Array.ConvertAll(run.Texts(choice.Has("elastic") ? "sequence" : "layout"), StripJoint.HoleIndex);
        Truth truth = job.Measure(steps, job.Searched);
        RequireMeasures(truth, run);
        RequireRequest(choice, job, steps, truth);
        RequireClaims(choice, job, run, truth);
        string verdict = RequireVerdict(job, steps, run, truth);
        await RequireArchiveAsync(run, verdict);
        await RequireSheetAsync(run, verdict, truth, steps);
        await RequirePageAsync(run, verdict, truth);
    }

    [Theory]
    [MemberData(nameof(Refused))]
    public async Task Run_ThatItsMethodCannotDo_IsRefusedWithTheReason_AndNotStored(string name)
    {
        var choice = new Combination(name);
        var job = new Job(choice);

        ToolResult result = await _tool.RunAsync(["optimize", job.WriteTo(_tool.Files), .. job.Options()]);

        result.Refused("--method", choice.Method, Combination.Refusals[choice.RefusedPairs[0]]);
        Assert.Empty((await _tool.JsonAsync("runs")).Items("runs"));
    }

    private static void RequireMeasures(Truth truth, JsonElement reported)
    {
        Assert.Equal(truth.MaxGap, reported.Number("maxGap"), 1e-7);
        Assert.Equal(truth.Defects, reported.Number("defectProbability"), 1e-12);
        Assert.Equal(truth.Force, reported.Number("maxContactForce"), 1e-3);
        if (truth.DrillingGap is double drilled)
            Assert.Equal(drilled, reported.Number("maxDrillingGap"), 1e-7);
    }

    private static void RequireRequest(Combination choice, Job job, int[] steps, Truth truth)
    {
        Assert.True(job.KeepsHoleRules(steps) && job.KeepsForce(truth));
        if (choice.Has("fewest"))
            return;
        Assert.Equal(Job.Fasteners, steps.Distinct().Count());
        Assert.InRange(steps.Length, Job.Fasteners, job.MostSteps);
    }

    /// <summary>On so small a joint, both methods that can prove must do so, and a proof must be true.</summary>
    private static void RequireClaims(Combination choice, Job job, JsonElement run, Truth truth)
    {
        bool isProved = run.Flag("provenOptimal");
        Assert.True(isProved || choice.Has("elastic") || choice.Method is not ("auto" or "exact"));
        if (choice.Has("fewest") && choice.Method == "auto")
            Assert.InRange(run.Texts().Length, 1, Job.Fasteners);
        if (isProved && choice.Has("fixed"))
            Assert.Equal(job.Enumerate(Job.Fasteners).Min(job.ValueOf), job.ValueOf(truth), 1e-7);
        if (isProved && choice.Has("fewest"))
            Assert.DoesNotContain(Enumerable.Range(0, run.Texts().Length).SelectMany(job.Enumerate), job.IsMetBy);
    }

    private static string RequireVerdict(Job job, int[] steps, JsonElement run, Truth truth)
    {
        bool passes = job.IsMetBy(truth);
        Assert.Equal(passes, run.Flag("meetsTarget"));
        if (job.HeldOut.Length > 0)
        {
            Truth heldOut = job.Measure(steps, job.HeldOut);
            RequireMeasures(heldOut, run.GetProperty("holdOut"));
            passes &= job.IsMetBy(heldOut);
        }

        Assert.Equal(passes ? "PASS" : "FAIL", run.Text("verdict"));
        return run.Text("verdict")!;
    }

    /// <summary>
    /// These runs end too soon to be hit by chance. So the history is cut to half, as a kill would leave it. A process
    /// goes on from there, and is killed inside its last commit. A third attempt ends the run.
    /// </summary>
    private async Task<JsonElement> ResumeAsync(object[] optimize, JsonElement undisturbed)
    {
        string[] decisions = await DecisionsAsync();
        long events = Sql.Count(Database, Events);
        Sql.Execute(Database, $"DELETE FROM {Events} AND position >= {2 + decisions.Length / 2}; {Stall}");
        using (var victim = new Child(Child.ToolPath, [.. optimize, "--data", _tool.Data, "--threads", 1]))
        {
            bool IsStalled() => Sql.Count(Database, Events) >= events;
            await Eventually.TrueAsync(() => Task.FromResult(victim.HasExited || IsStalled()));
            Assert.False(victim.HasExited, victim.Error);
        }

        Sql.Execute(Database, "DROP TRIGGER stall");
        JsonElement resumed = await _tool.JsonAsync(optimize);

        Assert.Equal(events + 2, Sql.Count(Database, Events));
        Assert.Equal(decisions, await DecisionsAsync());
        Assert.All(
            ["layout", "solves", "outcome", "provenOptimal", "leg"],
            field => Assert.Equal($"{undisturbed.GetProperty(field)}", $"{resumed.GetProperty(field)}"));
        return resumed;
    }

    private async Task<string[]> DecisionsAsync() =>
    [
        .. from happened in (await _tool.JsonAsync("history", "r")).Items("events")
           where happened.Text("kind") == "iteration"
           select $"{happened.GetProperty("candidates")} {happened.GetProperty("chosen")}",
    ];

    private async Task RequireArchiveAsync(JsonElement run, string verdict)
    {
        await _tool.JsonAsync("export", "r", "--out", _tool.Files["r.archive"]);
        ToolResult result = await Tool.RunPlainAsync(
            "verify", _tool.Files["r.archive"], "--full", "--head", run.Text("headHash")!, "--json");
        Assert.Equal((true, verdict), (result.Json.Flag("valid"), result.Json.Text("verdict")));
    }

    private async Task RequireSheetAsync(JsonElement run, string verdict, Truth truth, int[] steps)
    {
        await _tool.JsonAsync("export", "r", "--out", _tool.Files["r.pdf"]);
        string sheet = string.Concat(Pdf.Pages(_tool.Files["r.pdf"]));
        Pdf.RequireText(sheet, verdict, $"gap {truth.JudgedGap:F4} mm", run.Text("headHash")!);
        // A row's hole is drawn after its other cells, of which the force is the last.
        IEnumerable<string> rows = Regex.Matches(sheet, $@"{StripJoint.Force}(H\d)").Select(row => row.Groups[1].Value);
        Assert.Equal(steps.Select(TestJoint.HoleId), rows);
    }

    private async Task RequirePageAsync(JsonElement run, string verdict, Truth truth)
    {
        await using ServedMesh mesh = await ServedMesh.StartAsync(("DATA", _tool.Data));
        List<string> complaints = [];
        IPage page = await browser.OpenAsync($"{mesh.Http.BaseAddress}#/runs/r", complaints);

        await Expect(page.Locator("#verdict b")).ToHaveTextAsync(verdict);
        await Expect(page.Locator("#assessment")).ToContainTextAsync($"gap {truth.JudgedGap:F4} mm");
        // The result is the second map. Those of the steps and of the drill come after it, and later.
        await Expect(page.Locator("figcaption").Nth(1)).ToContainTextAsync($"up to {Math.Round(truth.MaxGap, 4)} mm");
        await Expect(page.Locator("#drilling")).ToHaveCountAsync(truth.DrillingGap is null ? 0 : 1);
        await Expect(page.Locator("body")).ToContainTextAsync(string.Join(", ", run.Texts()));
        await page.CloseAsync();
        Assert.Empty(complaints);
    }
}
