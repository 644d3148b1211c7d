using System.Text.Json;
using FixtureMesh.Domain;
using FixtureMesh.Tests.InProcess.Pairwise;

namespace FixtureMesh.Tests.InProcess.Uncertain;

/// <summary>The tool's probabilities and verdicts, against aircraft that are drawn and solved independently.</summary>
public sealed class ConformanceTests : IDisposable
{
    private const int Thrust = 60;

    private static readonly Uncertainty Errors = new(0.02, 70, 0.15, 0.1);

    private static readonly object[] Flags =
        ["--gap-uncertainty", 0.02, "--correlation-length", 70, "--force-scatter", 0.15, "--stiffness-scatter", 0.1];

    private readonly Tool _tool = new();

    public void Dispose() => _tool.Dispose();

    /// <summary>The limit is set just above what the layout has as measured, so that many draws exceed it.</summary>
    [Theory]
    [InlineData("flat", false, 1, "maxGap")]
    [InlineData("ring", false, 3, "maxGap")]
    [InlineData("partial", true, 1, "maxGap")]
    [InlineData("ring", true, 1, "maxDrillingGap")]
    [InlineData("flat", false, 2, "maxContactForce")]
    public async Task Layout_WithLittleMargin_FailsWithItsTrueProbability(
        string shape, bool isElastic, int samples, string measure)
    {
        var joint = new StripJoint(shape, isElastic, samples);
        int[] steps = [0, 2, 3, 5, 7];
        object[] solve = ["solve", joint.WriteTo(_tool.Files), "--layout", IdsOf(steps), .. ObjectiveOf(measure)];
        double limit = 1.03 * (await _tool.JsonAsync(solve)).Number(measure);
        object[] target =
            measure == "maxContactForce" ? ["--tolerance", 9, "--max-contact-force", limit] : ["--tolerance", limit];

        JsonElement exact = await _tool.JsonAsync([.. solve, .. target]);
        JsonElement judged = await _tool.JsonAsync([.. solve, .. target, .. Flags]);

        double truth = joint.RealAircraft(Errors).ShareThat(real => FigureOf(real, steps, measure) <= limit, 1000);
        Assert.InRange(truth, 0.1, 0.9);
        Assert.Equal(truth, judged.Number("conformanceProbability"), 0.06);
        Assert.Equal(("PASS", "FAIL"), (exact.Text("verdict"), judged.Text("verdict")));
        Assert.Equal("confidence-missed", judged.GetProperty("assessment").Text("cause"));
        Assert.StartsWith("no error", exact.GetProperty("assessment").Text("uncertainty"));
        Assert.DoesNotContain(
            judged.Items("samples"), sample => sample.GetProperty("passes").ValueKind == JsonValueKind.True);
    }

    [Theory]
    [InlineData("flat", false, 1, "maxGap", "auto")]
    [InlineData("ring", false, 3, "maxGap", "mads")]
    [InlineData("partial", true, 1, "maxGap", "auto")]
    [InlineData("ring", false, 1, "maxDrillingGap", "auto")]
    [InlineData("flat", true, 2, "maxGap", "greedy")]
    public async Task Fewest_HoldOnTheRealAircraft_KeepTheTemplate_AndVerifyFromTheirArchive(
        string shape, bool isElastic, int samples, string measure, string method)
    {
        var joint = new StripJoint(shape, isElastic, samples);
        string path = joint.WriteTo(_tool.Files);
        JsonElement bare = await _tool.JsonAsync(
            ["optimize", path, "--fasteners", 4, "--required", "H3", "--method", method, .. ObjectiveOf(measure)]);
        double tolerance = 1.02 * bare.Number(measure);

        JsonElement run = await _tool.JsonAsync(
        [
            "optimize", path, "--min-fasteners", "--required", "H3", "--tolerance", tolerance, "--method", method,
            "--run-id", "a", .. ObjectiveOf(measure), .. Flags,
        ]);

        int[] steps = [.. run.Texts(isElastic ? "sequence" : "layout").Select(StripJoint.HoleIndex)];
        double truth = joint.RealAircraft(Errors).ShareThat(real => FigureOf(real, steps, measure) <= tolerance, 400);
        Assert.Equal(truth, run.Number("conformanceProbability"), run.Text("verdict") == "PASS" ? 0.04 : 0.09);
        Assert.Equal(run.GetProperty("conformance").Number("low") >= 0.95, run.Text("verdict") == "PASS");
        Assert.Equal(run.Text("verdict") == "PASS", run.Text("outcome") == "met");
        Assert.InRange(run.Texts().Length, 5, StripJoint.Holes);
        Assert.Contains("H3", run.Texts());
        (await _tool.RunAsync("export", "a", "--out", _tool.Files["a.archive"])).Succeeded();
        Assert.True((await _tool.JsonAsync("verify", _tool.Files["a.archive"], "--full")).Flag("valid"));
    }

    /// <summary>
    /// Each aircraft is measured and searched once. The search for the fewest leaves none much margin.
    /// </summary>
    [Fact]
    public async Task Passes_AtAConfidenceOf95Percent_HoldOnAtLeastThatShareOfTheRealAircraft()
    {
        List<double> withErrors = [], without = [];
        foreach (int seed in Enumerable.Range(1, 12))
        {
            TestJoint joint = TestJoint.Random(seed, nodes: 30, holes: 10);
            double tolerance = 1.02 * new Oracle(joint).LeastMaxGap(3);
            object[] search = ["optimize", joint.WriteTo(_tool.Files), "--min-fasteners", "--tolerance", tolerance];
            foreach ((object[] flags, List<double> shares) in new[] { (Flags, withErrors), ([], without) })
            {
                JsonElement run = await _tool.JsonAsync([.. search, .. flags, "--seed", seed]);
                int[] holes = [.. run.Texts().Select(StripJoint.HoleIndex)];
                bool Holds(ShopOracle real) => FigureOf(real, holes, "maxGap") <= tolerance;
                if (run.Text("verdict") == "PASS")
                    shares.Add(RealAircraft.Of(joint, Errors).ShareThat(Holds, 300, seed));
            }
        }

        TestContext.Current.TestOutputHelper!.WriteLine(
            $"{withErrors.Count} passes hold on {withErrors.Average():P1}, "
            + $"and {without.Average():P1} with no error allowed for");
        Assert.InRange(withErrors.Count, 9, 12);
        Assert.InRange(withErrors.Average(), 0.95, 1);
        Assert.InRange(withErrors.Min(), 0.93, 1);
        Assert.InRange(without.Average(), 0, 0.8);
    }

    [Fact]
    public async Task MostProbable_OfOneCount_IsAsLikelyAsAnyLayout()
    {
        var joint = new StripJoint("flat", isElastic: false, samples: 1);
        object[] subject = [joint.WriteTo(_tool.Files), "--gap-uncertainty", 0.01, "--force-scatter", 0.3];
        double gap = (await _tool.JsonAsync("optimize", subject[0], "--fasteners", 4)).Number("maxGap");
        string all =
            _tool.Files.Write("all.txt", string.Join('\n', Oracle.Combinations(StripJoint.Holes, 4).Select(IdsOf)));

        JsonElement run = await _tool.JsonAsync(["optimize", .. subject, "--fasteners", 4, "--tolerance", 1.25 * gap]);
        JsonElement each = await _tool.JsonAsync(["solve", .. subject, "--layouts", all, "--tolerance", 1.25 * gap]);

        double best = each.Items("results").Max(result => result.Number("conformanceProbability"));
        Assert.InRange(best, 0.3, 0.99);
        Assert.Equal(best, run.Number("conformanceProbability"), 0.02);
        Assert.False(run.Flag("provenOptimal"));
    }

    [Fact]
    public async Task LoosePart_FailsAsOftenAsOneOnSoftSprings()
    {
        TestJoint joint = TestJoint.Random(3, nodes: 24, holes: 6);
        joint =
            joint with { Shape = joint.Shape with { Y = [.. joint.Shape.X.Select(x => 3 * x % 40)], Floating = [0] } };
        var criterion = new Criterion(Objective.MaxGap, 1);
        var layout = new HoleSet([0, 2, 3, 5]);
        double tolerance = 1.1 * new Oracle(joint.OnSoftSprings(1e2)).Measure(layout).MaxGap;

        var solved =
            await joint.ToScorer().Draws.SolveAsync(new(layout, criterion, new(Errors, 1, 0, 1), 0, 2000), default);

        double truth = RealAircraft.Of(joint.OnSoftSprings(1e2), Errors)
            .ShareThat(real => FigureOf(real, [.. layout.Holes], "maxGap") <= tolerance, 1000);
        Assert.InRange(truth, 0.1, 0.9);
        Assert.Equal(truth, solved.Outcomes.Count(draw => draw.Measures.MaxGap <= tolerance) / 2000.0, 0.06);
    }

    private static string IdsOf(IEnumerable<int> holes) => string.Join(',', holes.Select(TestJoint.HoleId));

    private static object[] ObjectiveOf(string measure) =>
        measure == "maxDrillingGap" ? ["--objective", "drilling-gap", "--drill-thrust", Thrust] : [];

    private static double FigureOf(ShopOracle real, int[] steps, string measure) => measure switch
    {
        "maxDrillingGap" => real.MaxDrillingGap(steps, Thrust),
        "maxContactForce" => real.States(steps, 0).Max(state => state.ContactForces.Max()),
        _ => real.States(steps, 0)[^1].Gaps.Max(),
    };
}
