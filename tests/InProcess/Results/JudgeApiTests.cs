using System.Text.Json;
using FixtureMesh.V1;
using FixtureMesh.Wire;
using Grpc.Core;

namespace FixtureMesh.Tests.InProcess.Results;

/// <summary>The call that judges a given layout, and the tool that uses it.</summary>
public class JudgeApiTests
{
    private static readonly TestJoint Cloud = TestJoint.Random(7, nodes: 24, holes: 8, samples: 4);

    [Fact]
    public async Task Verdict_OnRandomLayoutsAndTargets_IsThatOfAnIndependentSolver()
    {
        await using TestMesh mesh = await TestMesh.StartAsync();
        (string model, var oracle, var random) = (await mesh.StoreAsync(Cloud), new Oracle(Cloud), new Random(3));
        HashSet<VerdictCause> causes = [];
        for (int trial = 0; trial < 60; trial++)
        {
            int[] holes = [.. Enumerable.Range(0, 8).Where(_ => random.Next(2) == 0)];
            Domain.Measures plain = oracle.Measure(new Domain.HoleSet(holes));
            double Near(double figure) => Math.Max(figure, 0.01) * (0.9 + 0.3 * random.NextDouble());
            (double tolerance, double limit) = (Near(plain.MaxGap), Near(plain.MaxContactForce));
            double allowed = trial % 2 * 0.03;
            int forbidden = random.Next(8);
            var request = new JudgeLayoutRequest
            {
                ModelId = model,
                Layout = { holes.Select(TestJoint.HoleId) },
                Criterion = new() { Tolerance = tolerance, MaxContactForce = limit },
                TargetDefectProbability = allowed,
                Forbidden = { trial % 3 == 0 ? new[] { TestJoint.HoleId(forbidden) } : [] },
            };
            request.Criterion.Objective = allowed > 0 ? Objective.DefectProbability : Objective.MaxGap;

            JudgeLayoutResponse judged = await mesh.Client.Judge.JudgeLayoutAsync(request);

            bool passes = oracle.Measure(new Domain.HoleSet(holes), tolerance).DefectProbability <= allowed
                && plain.MaxContactForce <= limit
                && !request.Forbidden.Intersect(request.Layout).Any();
            Assert.Equal(passes ? RunVerdict.Pass : RunVerdict.Fail, judged.Assessment.Verdict);
            Assert.Equal(plain.MaxGap, judged.Findings.Worst.Gap, 1e-7);
            Assert.Equal(
                Enumerable.Range(0, 4).Select(sample => oracle.Solve(new Domain.HoleSet(holes), sample))
                    .Select(field => field.Gaps.Max() <= tolerance && field.Forces.Max() <= limit)
                    .Select(closes => closes && !request.Forbidden.Intersect(request.Layout).Any()),
                judged.Samples.Select(sample => sample.Passes));
            causes.Add(judged.Assessment.Cause);
        }

        Assert.Equal(
            [VerdictCause.RuleBroken, VerdictCause.LimitExceeded, VerdictCause.TargetMissed, VerdictCause.Met],
            causes.Order());
    }

    [Theory]
    [InlineData("""{"layout": ["H1"], "spec": {"criterion": {"tolerance": 0.001}}}""", "spec")]
    [InlineData("""{"sequence": ["H1"], "criterion": {"tolerance": 9}}""", "sequence")]
    public async Task Request_WithANameOfAnotherCall_IsRefusedAndNotJudgedWithoutIt(string body, string name)
    {
        await using ServedMesh mesh = await ServedMesh.StartAsync();
        string model = await mesh.StoreAsync(Cloud);
        using var json = new StringContent(body, System.Text.Encoding.UTF8, "application/json");

        HttpResponseMessage reply = await mesh.Http.PostAsync($"v1/models/{model}/verdicts", json);

        Assert.StartsWith($"{name}: is not a field", (await reply.JsonAsync()).Text("message"));
    }

    [Fact]
    public async Task ListOfLayouts_GivesEachCause_AndWarnsOfTheDrill()
    {
        using var tool = new Tool();
        object[] target = ["--tolerance", 1.5, "--forbidden", "H2", "--drill-thrust", 9000];

        var result = await tool.JsonAsync(
            ["solve", Cloud.WriteTo(tool.Files), "--layouts", tool.Files.Write("list", "H1\nH2"), .. target]);

        Assert.Equal(["met", "rule-broken"], result.Items("results").Select(layout => layout.Text("cause")));
        Assert.EndsWith("is over the tolerance in 2 layouts", result.Texts("warnings").Single());
    }

    [Theory]
    [InlineData(false, Objective.MaxGap, 0.05)]
    [InlineData(true, Objective.MaxGap, 0.9)]
    [InlineData(true, Objective.DrillingGap, 0.9)]
    [InlineData(false, Objective.DefectProbability, 0.3)]
    public async Task ResultOfARun_GetsTheRunsOwnVerdictAndWords(bool isElastic, Objective objective, double tolerance)
    {
        await using TestMesh mesh = await TestMesh.StartAsync();
        var spec = new RunSpec
        {
            ModelId = await mesh.StoreAsync(isElastic ? Cloud.Elastic() : Cloud),
            Fasteners = 3,
            Method = "greedy",
            Criterion = new() { Objective = objective, Tolerance = tolerance, DrillThrust = 400 },
        };
        Run run = await mesh.Client.RunAsync(spec);

        JudgeLayoutResponse judged = await mesh.Client.Judge.JudgeLayoutAsync(spec.ToJudgeRequest(run.Steps()));

        // A layout that is given may have been in place during the measurement, and one that was found has not.
        judged.Assessment.Warnings.Remove(
            judged.Assessment.Warnings.FirstOrDefault(w => w.Contains("look closed"), ""));
        Assert.Equal(run.Assessment.Margin, judged.Assessment.Margin, 1e-8);
        judged.Assessment.Margin = run.Assessment.Margin;
        Assert.Equal(new Assessment(run.Assessment) { HoldOut = "", Proof = "" }, judged.Assessment);
        Assert.Equal(run.Measures.MaxDrillingGap, judged.Measures.MaxDrillingGap, 1e-8);
    }

    [Fact]
    public async Task BadRequest_IsRefusedWithItsField()
    {
        await using TestMesh mesh = await TestMesh.StartAsync();
        var good = new JudgeLayoutRequest { ModelId = await mesh.StoreAsync(Cloud), Layout = { "H1" } };
        (string Field, JudgeLayoutRequest Request)[] bad =
        [
            ("model_id", new(good) { ModelId = "wing" }),
            ("layout", new(good) { Layout = { "H9" } }),
            ("layout", new(good) { Layout = { "H1" } }),
            ("required", new(good) { Required = { "H9" } }),
            ("forbidden", new(good) { Required = { "H2" }, Forbidden = { "H2" } }),
            ("min_spacing", new(good) { MinSpacing = double.NaN }),
            ("target_defect_probability", new(good) { TargetDefectProbability = 0.1 }),
            ("criterion.drill_thrust", new(good) { Criterion = new() { Objective = Objective.DrillingGap } }),
        ];
        Task JudgeAsync(JudgeLayoutRequest request) => mesh.Client.Judge.JudgeLayoutAsync(request).ResponseAsync;

        foreach ((string field, JudgeLayoutRequest request) in bad)
            await Calls.RefusedAsync(StatusCode.InvalidArgument, field, () => JudgeAsync(request));
        await Calls.RefusedAsync(StatusCode.NotFound, "model_id", () => JudgeAsync(new() { ModelId = new('0', 64) }));
    }

    [Theory]
    [InlineData("--max-contact-force", "1", "a contact force is over its limit")]
    [InlineData("--min-spacing", "80", "H1 and H2 are under 80 mm apart")]
    [InlineData("--required", "H3", "hole H3 is required, and not fastened")]
    [InlineData("--forbidden", "H1,H2", "holes H1, H2 are both fastened and forbidden")]
    public async Task Solve_UnderAConstraint_FailsOneLayoutAndAListAlike(string flag, string value, string summary)
    {
        using var tool = new Tool();
        (string joint, string list) = (Cloud.WriteTo(tool.Files), tool.Files.Write("layouts.txt", "H1,H2"));

        JsonElement free = await tool.JsonAsync("solve", joint, "--layout", "H1,H2", "--tolerance", 5);
        JsonElement one = await tool.JsonAsync("solve", joint, "--layout", "H1,H2", "--tolerance", 5, flag, value);
        JsonElement many = await tool.JsonAsync("solve", joint, "--layouts", list, "--tolerance", 5, flag, value);

        Assert.Equal(
            ("PASS", "FAIL", "FAIL"),
            (free.Text("verdict"), one.Text("verdict"), many.Items("results")[0].Text("verdict")));
        Assert.Equal(summary, one.GetProperty("assessment").Text("summary"));
    }

    [Fact]
    public async Task LayoutOverALimit_IsShownWithItsViolation_WhichNoEventStores()
    {
        await using TestMesh mesh = await TestMesh.StartAsync();
        var criterion = new Criterion { MaxContactForce = 1 };
        var spec = new RunSpec { ModelId = await mesh.StoreAsync(Cloud), Fasteners = 2, Criterion = criterion };
        Run run = await mesh.Client.RunAsync(spec);

        Standing best = (await mesh.Client.Audit.ReplayRunAsync(new() { RunId = run.RunId })).Event.Progress.Best;
        var batch = new ScoreBatchRequest { ModelId = spec.ModelId, Criterion = criterion };
        batch.Moves.Add(new Move { Add = { best.Holes } });
        Score score = (await mesh.Client.Solver.ScoreBatchAsync(batch)).Scores[0];

        Domain.Measures expected = new Oracle(Cloud).Measure(new Domain.HoleSet(best.Holes));
        Assert.Equal($"over the force limit: {expected.MaxContactForce:F1} N", best.Violation.Text);
        Assert.Equal(expected.MaxContactForce, score.Violation.Load, 1e-4);
        Assert.Equal(expected.MaxGap, score.ObjectiveValue, 1e-7);
        Assert.Equal(1e6 * score.Violation.Load, score.Value);
        Assert.True((await mesh.Client.VerifyAsync(run.RunId, full: true)).Valid);

        List<RunEvent> events = await mesh.Client.EventsAsync(run.RunId);
        events[^1].Progress.Best.Violation = best.Violation;
        Forgery.Store(Path.Combine(mesh.Data, "history.db"), events);
        Assert.False((await mesh.Client.VerifyAsync(run.RunId)).Valid);
    }
}
