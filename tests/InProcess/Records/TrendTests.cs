using System.Text.Json;
using FixtureMesh.Sdk;
using FixtureMesh.V1;

namespace FixtureMesh.Tests.InProcess.Records;

public sealed class TrendTests
{
    /// <summary>Approves one fastener as the template "left", and runs aircraft whose gap grows at hole H9.</summary>
    internal static async Task<List<Run>> BuildAircraftAsync(
        FixtureMeshClient submitter, FixtureMeshClient approver, int count)
    {
        var joint = TestJoint.Random(1);
        double[] GapsOf(double bump) =>
            [.. joint.Shape.X.Select(x => 0.05 + bump * Math.Exp(-Math.Pow((x - 850) / 40, 2)))];
        string model = (await submitter.UploadAsync((joint with { Gaps = [GapsOf(0.1)] }).ToUpload())).ModelId;
        var design = new RunSpec { ModelId = model, Fasteners = 1, Required = { "H2" }, Labels = { ["serial"] = "0" } };
        List<Run> runs = [await submitter.RunAsync(design, "design")];
        await approver.Templates.ApproveTemplateAsync(new() { Name = "left", RunId = "design", Reason = "trial" });
        while (runs.Count < count)
        {
            var sample = new GapSample
            {
                Name = $"MSN {runs.Count}",
                Measured = new() { GapUnit = "mm", Gaps = { GapsOf(0.1 + 0.015 * runs.Count) } },
            };
            var spec = new RunSpec { ModelId = model, Template = new() { Name = "left" } };
            runs.Add(await submitter.OptimizeAircraftAsync(spec, sample, $"msn-{runs.Count}"));
        }

        return runs;
    }

    [Fact]
    public async Task Trends_GiveEachAircraftsLatestRun_TheDrift_AndTheHoleThatBelongsInTheTemplate()
    {
        await using ServedMesh mesh = await ServedMesh.StartAsync();
        List<Run> runs = await BuildAircraftAsync(mesh.Client, mesh.Client, 14);
        var again = new RunSpec(runs[^1].Spec) { Labels = { ["serial"] = "=013" } };
        runs[^1] = await mesh.Client.RunAsync(again, "again");

        JsonElement trends = (await Tool.RunPlainAsync(
            "trends", "test", "--out", mesh.Files["a.csv"], "--json", "--server", mesh.Address)).Json;

        JsonElement[] rows = trends.Items("rows");
        Assert.Equal(runs.Select(run => run.RunId), rows.Select(row => row.Text("runId")));
        Close.Within(
            1e-9, [.. runs.Select((_, at) => 0.15 + 0.015 * at)], [.. rows.Select(row => row.Number("initialGap"))]);
        Assert.Equal(runs.Select(run => run.Assessment.Margin), rows.Select(row => row.Number("margin")));
        Assert.Equal(runs.Select(run => run.Layout.Count - 1), rows.Select(row => row.Texts("added").Length));
        Assert.Contains("upward drift in the initial gap", trends.Texts("findings")[0]);
        Assert.Contains("hole H9 was added on at least half of the latest 14 aircraft", trends.Texts("findings")[^1]);
        string table = await mesh.Http.GetStringAsync("/v1/trends.csv?jointName=test");
        Assert.Equal(File.ReadAllText(mesh.Files["a.csv"]), table);
        Assert.Contains("'=013", table);

        await mesh.Client.Templates.ApproveTemplateAsync(new() { Name = "left", RunId = "again" });
        GetTrendsResponse since = await mesh.Client.Trends.GetTrendsAsync(new() { JointName = "test" });
        Assert.DoesNotContain(since.Holes, hole => hole.BelongsInTemplate);
    }
}
