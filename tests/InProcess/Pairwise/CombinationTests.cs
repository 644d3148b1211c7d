using System.Text.Json;

namespace FixtureMesh.Tests.InProcess.Pairwise;

/// <summary>Every feature with every other, from the joint's files to the archive.</summary>
public class CombinationTests
{
    public static TheoryData<string> Runnable => [.. Combination.Covering().Select(choice => $"{choice}")];

    /// <summary>For each pair that is ruled out, a case that has no other such pair.</summary>
    public static TheoryData<string> Refused =>
    [
        .. Combination.All().Where(choice => choice.RefusedPairs.Length == 1)
            .DistinctBy(choice => choice.RefusedPairs[0]).Select(choice => $"{choice}"),
    ];

    [Theory]
    [MemberData(nameof(Runnable))]
    public async Task Run_AgreesWithTheOracle_Resumes_AndVerifies(string name)
    {
        var choice = new Combination(name);
        using var trial = new CombinationRun(choice);
        Job job = trial.Job;

        JsonElement run = await trial.CutAndResumeAsync();

        int[] steps = trial.StepsOf(run);
        Truth truth = job.Measure(steps, job.Searched);
        RequireMeasures(truth, run);
        RequireRequest(choice, job, steps, truth);
        RequireClaims(choice, job, run, truth);
        string verdict = RequireVerdict(job, steps, run, truth);
        await RequireArchiveAsync(trial.Tool, run, verdict);
    }

    [Theory]
    [MemberData(nameof(Refused))]
    public async Task Run_ThatItsMethodCannotDo_IsRefusedWithTheReason_AndNotStored(string name)
    {
        using var tool = new Tool();
        var choice = new Combination(name);
        var job = new Job(choice);

        ToolResult result = await tool.RunAsync(["optimize", job.WriteTo(tool.Files), .. job.Options()]);

        result.Refused(Combination.Refusals[choice.RefusedPairs[0]]);
        Assert.Empty((await tool.JsonAsync("runs")).Items("runs"));
    }

    private static void RequireMeasures(Truth truth, JsonElement reported)
    {
        Assert.Equal(truth.MaxGap, reported.Number("maxGap"), 1e-7);
        Assert.Equal(truth.Defects, reported.Number("defectProbability"), 1e-12);
        Assert.Equal(truth.Force, reported.Number("maxContactForce"), 1e-3);
        if (truth.ShimShare is double shimmed)
            Assert.Equal(shimmed, reported.Number("shimShare"), 1e-12);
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
        Assert.True(isProved || choice.Has("elastic") || job.Shims || choice.Method is not ("auto" or "exact"));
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

    private static async Task RequireArchiveAsync(Tool tool, JsonElement run, string verdict)
    {
        await tool.JsonAsync("export", "r", "--out", tool.Files["r.archive"]);
        ToolResult result = await Tool.RunPlainAsync(
            "verify", tool.Files["r.archive"], "--full", "--head", run.Text("headHash")!, "--json");
        Assert.Equal((true, verdict), (result.Json.Flag("valid"), result.Json.Text("verdict")));
    }
}
