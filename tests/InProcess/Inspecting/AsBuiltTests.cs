using System.Text.Json;
using MathNet.Numerics.Distributions;

namespace FixtureMesh.Tests.InProcess.Inspecting;

/// <summary>What readings say of an aircraft, against aircraft that are drawn and solved independently.</summary>
public sealed class AsBuiltTests
{
    /// <summary>With two rough readings, weighting independent draws by Bayes's rule is still a good answer.</summary>
    [Theory]
    [InlineData("flat", false, false)]
    [InlineData("ring", false, true)]
    [InlineData("partial", true, false)]
    public async Task Probability_AfterTwoReadings_IsThatOfBayessRule(string shape, bool isElastic, bool areLimits)
    {
        const double Error = 0.02;
        using var bench = new Bench(shape, isElastic);
        await bench.PlanAsync(room: 1.03, Bench.Flags);
        double[][] all = [.. bench.Aircraft(2000).Select(real => Bench.GapsOf(real, bench.Steps))];
        double[] predicted = bench.Predicted();
        int[] widest = [.. predicted.Index().OrderByDescending(at => at.Item).Select(at => at.Index)];
        int[] points = [widest[0], widest[5]];
        List<double> truths = [];
        foreach (double shift in new[] { -0.04, areLimits ? 0.06 : 0.005 })
        {
            double ReadAt(int point) => Math.Round(predicted[point] + shift, 3);
            double Likelihood(double gap, int point) =>
                areLimits ? Normal.CDF(gap, Error, ReadAt(point)) : Normal.PDF(gap, Error, ReadAt(point));
            double WeightOf(double[] gaps) => points.Aggregate(1.0, (so, point) => so * Likelihood(gaps[point], point));
            truths.Add(all.Where(gaps => gaps.Max() <= bench.Tolerance).Sum(WeightOf) / all.Sum(WeightOf));

            JsonElement found = await bench.InspectAsync(
                points.Select(point => (point, (object)$"{(areLimits ? "<" : "")}{ReadAt(point)}")), Error);

            Assert.Equal(truths[^1], found.Number("conformanceProbability"), 0.06);
            Assert.True(found.Flag("explained"));
        }

        Assert.InRange(truths[0] - truths[1], 0.05, 1);
    }

    [Theory]
    [InlineData("flat", false)]
    [InlineData("partial", true)]
    public async Task ThirtyPreciseReadings_TellWhichAircraftFail_AndTheFollowUpMendsThose(string shape, bool isElastic)
    {
        using var bench = new Bench(shape, isElastic);
        await bench.PlanAsync(room: 1.03, Bench.Flags);
        int[] points = [.. bench.Predicted().Index().OrderByDescending(at => at.Item).Take(30).Select(at => at.Index)];
        (List<double> misses, int mended) = ([], 0);
        foreach (ShopOracle real in bench.Aircraft(8))
        {
            double[] gaps = Bench.GapsOf(real, bench.Steps);
            JsonElement found = await bench.InspectAsync(gaps, points, error: 0.002);

            bool holds = gaps.Max() <= bench.Tolerance;
            misses.Add(Math.Pow(found.Number("conformanceProbability") - (holds ? 1 : 0), 2));
            Assert.True(found.Flag("explained"));
            Assert.True(holds || found.Text("verdict") == "FAIL");
            if (!holds && mended++ < 2)
                await RequireMendedAsync(bench, real, found);
        }

        // With no readings it would be about 0.25.
        Assert.InRange(misses.Average(), 0, 0.1);
        Assert.InRange(mended, 2, 7);
    }

    /// <summary>The worst of 3,000 aircraft. No fixed set of a test's draws would hold one that is like it.</summary>
    [Fact]
    public async Task Reading_FarOutInTheTail_GetsAFollowUpThatMendsIt_WhichIsInspectedInTurn()
    {
        using var bench = new Bench();
        await bench.PlanAsync(room: 1.25, [.. Bench.Flags, "--inspection-points", 3, "--label", "serial=12"]);
        ShopOracle worst = bench.Aircraft(3000).MaxBy(real => Bench.GapsOf(real, bench.Steps).Max())!;
        double[] gaps = Bench.GapsOf(worst, bench.Steps);

        JsonElement found = await bench.InspectAsync(gaps, [gaps.IndexOf(gaps.Max())], error: 0.005);
        JsonElement followUp = await RequireMendedAsync(bench, worst, found);
        bench.Checked = followUp.Texts();
        JsonElement again = await bench.InspectAsync(
            Bench.GapsOf(worst, Bench.StepsOf(followUp)),
            followUp.Items("inspectionPoints").Select(point => int.Parse(point.Text("node")!) - 1),
            error: 0.005,
            followUp.Text("runId")!);

        Assert.Equal("FAIL", found.Text("verdict"));
        Assert.InRange(found.Items("readings")[0].Number("high"), 0, gaps.Max() - 0.02);
        Assert.Equal("PASS", again.Text("verdict"));
        Assert.Equal("12", again.GetProperty("labels").Text("serial"));
        string archive = bench.Tool.Files["b.archive"];
        (await bench.Tool.RunAsync("export", followUp.Text("runId")!, "--out", archive)).Succeeded();
        JsonElement verified = await bench.Tool.JsonAsync("verify", archive, "--full");
        Assert.Equal(again.Text("hash"), verified.Items("inspections").Single().Text("hash"));
    }

    [Theory]
    [InlineData(0, "missing-fastener", false)]
    [InlineData(0.25, "loose-fastener", false)]
    [InlineData(0, "missing-fastener", true)]
    public async Task Fastener_ThatIsMissingOrLoose_IsNamed_AndTheModelGivesNoPass(
        double share, string kind, bool isElastic)
    {
        using var bench = new Bench("flat", isElastic);
        await bench.PlanAsync(room: 9, "--gap-uncertainty", 0.005, "--force-scatter", 0.05);
        OracleJoint planned = bench.Joint.ForOracle();
        var real = new ShopOracle(RealAircraft.Changed(planned, planned.Gaps[0], 1, hole => hole == 5 ? share : 1));
        double[] gaps = Bench.GapsOf(real, [.. bench.Steps.Where(hole => hole != 5 || share > 0)]);

        JsonElement found = await bench.InspectAsync(gaps, [3, 9, 14, 19, 22, 25, 29], error: 0.005);
        JsonElement followUp = await bench.Tool.JsonAsync("optimize", "--after", "a.i1", "--min-fasteners");

        Assert.InRange(gaps.Max(), 0, bench.Tolerance);
        Assert.Equal(("FAIL", "readings-unexplained"), (found.Text("verdict"), CauseOf(found)));
        Assert.Equal(
            (kind, "H6"), (found.Items("likelyCauses")[0].Text("kind"), found.Items("likelyCauses")[0].Text("hole")));
        Assert.Equal(("FAIL", "readings-unexplained"), (followUp.Text("verdict"), CauseOf(followUp)));
        Assert.False(followUp.Flag("meetsTarget"));
    }

    /// <summary>With H014 left out, the true gap is 0.43 mm, yet all four readings are within the tolerance.</summary>
    [Fact]
    public async Task Fastener_ThatIsMissingFarFromEveryReading_IsSuspected_OrElseNamedAsUnseen()
    {
        using var tool = new Tool();
        await tool.JsonAsync(
            "optimize", Repository.At("examples/wing-410"), "--required", "H002,H014,H021,H044,H059", "--fasteners", 5,
            "--tolerance", 0.16, "--gap-uncertainty", 0.02, "--force-scatter", 0.1, "--stiffness-scatter", 0.1,
            "--run-id", "a");
        Task<JsonElement> InspectAsync(string rows, string run = "a", params object[] more) =>
            tool.JsonAsync(["inspect", run, "--readings", tool.Files.Write("r.csv", "node,gap\n" + rows), .. more]);

        JsonElement blind = await InspectAsync("340,0.11");
        JsonElement odd = await InspectAsync("10,0.05\n200,0.06\n231,0.15\n340,0.11");

        Assert.Equal("PASS", blind.Text("verdict"));
        Assert.Contains("H014", blind.GetProperty("assessment").Texts("warnings").Single());
        Assert.Equal(("FAIL", "H014"), (odd.Text("verdict"), odd.Items("likelyCauses")[0].Text("hole")));

        // These are the readings with H059 left out. The follow-up's own readings cannot see that end of the joint.
        await InspectAsync("10,0.10\n200,0.10\n231,0.10\n340,0.17");
        await tool.JsonAsync("optimize", "--after", "a.i3", "--min-fasteners", "--run-id", "b");
        const string Mended = "340,0\n10,0.10\n112,0.10\n200,0.10\n231,0.11";
        Assert.Equal(["H059"], (await InspectAsync(Mended, "b")).Texts("doubtedFasteners"));
        Assert.Equal("PASS", (await InspectAsync(Mended, "b", "--checked", "H059")).Text("verdict"));
    }

    [Fact]
    public async Task Readings_InTheWrongUnitOrWithOneSlip_AreNotExplained()
    {
        using var bench = new Bench();
        await bench.PlanAsync(room: 3, "--gap-uncertainty", 0.01, "--force-scatter", 0.05);
        double[] gaps = bench.Predicted();
        int[] points = [.. gaps.Index().OrderByDescending(at => at.Item).Take(8).Select(at => at.Index)];
        double[] slipped = [.. gaps.Select((gap, point) => point == points[2] ? gap / 10 : gap)];

        JsonElement inInches = await bench.InspectAsync([.. gaps.Select(gap => gap / 25.4)], points, error: 0.005);
        JsonElement withASlip = await bench.InspectAsync(slipped, points, error: 0.005);

        Assert.Equal(["readings-unexplained", "readings-unexplained"], [CauseOf(inInches), CauseOf(withASlip)]);
        JsonElement cause = withASlip.Items("likelyCauses").Single();
        Assert.Equal(("wrong-reading", 2), (cause.Text("kind"), cause.Number("reading")));
    }

    [Fact]
    public async Task Points_CatchTheShareOfTheFailingAircraftThatTheySay_AndMoreThanTheWidestGapsDo()
    {
        using var bench = new Bench("ring");
        JsonElement run = await bench.PlanAsync(room: 1.08, [.. Bench.Flags, "--inspection-points", 3]);
        double[][] all = [.. bench.Aircraft(2000).Select(real => Bench.GapsOf(real, bench.Steps))];
        double[][] failing = [.. all.Where(gaps => gaps.Max() > bench.Tolerance)];
        double Caught(IEnumerable<int> points) =>
            failing.Average(gaps => points.Any(point => gaps[point] > bench.Tolerance) ? 1 : 0);
        int[] chosen = [.. run.Items("inspectionPoints").Select(point => int.Parse(point.Text("node")!) - 1)];
        var widest = bench.Predicted().Index().OrderByDescending(at => at.Item).Take(3).Select(at => at.Index);

        Assert.Equal(Caught(chosen), run.GetProperty("inspectionCatch").Number("share"), 0.05);
        Assert.InRange(Caught(chosen), Caught(widest), 1);
        foreach ((int node, JsonElement point) in chosen.Zip(run.Items("inspectionPoints")))
        {
            double inRange =
                all.Average(gaps => gaps[node] >= point.Number("low") && gaps[node] <= point.Number("high") ? 1 : 0);
            Assert.Equal(0.95, inRange, 0.025);
        }
    }

    [Theory]
    [InlineData(0.02, true)]
    [InlineData(0.06, false)]
    public async Task ModelsRecord_SaysWhetherTheStatedErrorsHold_AndSuggestsTheTrueOnes(
        double trueError, bool isBorneOut)
    {
        using var bench = new Bench();
        await bench.PlanAsync(room: 9, Bench.Flags);
        int[] points =
            [.. bench.Predicted().Index().Where(at => at.Item > 0.15 && at.Index % 2 == 0).Select(at => at.Index)];
        List<double> misses = [];
        foreach (ShopOracle real in bench.Aircraft(16, Bench.Errors with { Gap = trueError }))
        {
            JsonElement found = await bench.InspectAsync(Bench.GapsOf(real, bench.Steps), points, error: 0.003);
            misses.AddRange(found.Items("readings").Select(each => each.Number("gap") - each.Number("predicted")));
        }

        await bench.Tool.JsonAsync(
            "inspect", "a", "--readings", bench.Tool.Files["readings.csv"], "--reading-uncertainty", 0.003);
        JsonElement record = await bench.Tool.JsonAsync("accuracy", bench.Path);

        Assert.Equal((16, isBorneOut), (record.Number("inspections"), record.Flag("borneOut")));
        Assert.Equal(misses.Average(), record.Number("bias"), 1e-9);
        Assert.Equal(MathNet.Numerics.Statistics.Statistics.StandardDeviation(misses), record.Number("scatter"), 1e-9);
        Assert.Equal(trueError, record.GetProperty("suggested").Number("gapUncertainty"), 0.35 * trueError);
        Assert.Equal(0.15, record.GetProperty("suggested").Number("forceScatter"), 0.06);
    }

    private static string? CauseOf(JsonElement result) => result.GetProperty("assessment").Text("cause");

    private static async Task<JsonElement> RequireMendedAsync(Bench bench, ShopOracle real, JsonElement inspection)
    {
        JsonElement run =
            await bench.Tool.JsonAsync("optimize", "--after", inspection.Text("inspectionId")!, "--min-fasteners");
        int[] steps = Bench.StepsOf(run);
        Assert.Equal("PASS", run.Text("verdict"));
        Assert.Equal(bench.Steps, run.TryGetProperty("sequence", out _) ? steps.Take(bench.Steps.Length)
            : bench.Steps.Intersect(steps));
        Assert.InRange(Bench.GapsOf(real, steps).Max(), 0, bench.Tolerance);
        return run;
    }
}
