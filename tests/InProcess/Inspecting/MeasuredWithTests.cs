using System.Text.Json;
using FixtureMesh.V1;
using Grpc.Core;

namespace FixtureMesh.Tests.InProcess.Inspecting;

/// <summary>Gaps that the independent solver measures with fasteners in place, and what the tool then plans.</summary>
public sealed class MeasuredWithTests
{
    [Theory]
    [InlineData("flat", false, "0,3,7")]
    [InlineData("ring", false, "0,1,2,5")]
    [InlineData("partial", false, "2,3,4")]
    [InlineData("flat", true, "3,0,2,3")]
    [InlineData("partial", true, "4,2,3")]
    public async Task Gaps_AreGivenBackByTheirOwnFasteners_AndMoreFastenersErrToTheSafeSide(
        string shape, bool isElastic, string inPlace)
    {
        using var bench = new Bench(shape, isElastic);
        (int[] steps, var real) = ([.. inPlace.Split(',').Select(int.Parse)], new ShopOracle(bench.Joint.ForOracle()));
        double[] measured = Bench.GapsOf(real, steps);
        string holes = string.Join(',', steps.Select(TestJoint.HoleId));
        object[] subject = [bench.Path, .. TablesOf(bench, measured), "--measured-with", holes];

        ToolResult same = await bench.Tool.RunAsync(["solve", .. subject, "--sequence", holes, "--json"]);
        JsonElement fewer = await bench.Tool.JsonAsync(["solve", .. subject, "--layout", "H2", "--tolerance", 9]);
        JsonElement more = await bench.Tool.JsonAsync(["optimize", .. subject, "--fasteners", 6, "--run-id", "a"]);

        Assert.Equal(measured.Max(), same.Json.Number("maxGap"), 0.001);
        Assert.Contains("the parts are assumed to touch", same.Error + same.Out);
        Assert.Equal("rule-broken", fewer.GetProperty("assessment").Text("cause"));
        int[] all = Bench.StepsOf(more);
        Assert.Equal(steps, isElastic ? all.Take(steps.Length) : steps.Intersect(all));
        Assert.InRange(Bench.GapsOf(real, all).Max() - more.Number("maxGap"), -0.1, 0.003);
        (await bench.Tool.RunAsync(["solve", .. subject, "--layout", "H2", "--max-contact-force", 500]))
            .Refused("do not show the contact forces");
        Assert.Equal(holes.Split(','), more.GetProperty("gaps").Texts("measuredWith"));
        (await bench.Tool.RunAsync("export", "a", "--out", bench.Tool.Files["a.archive"])).Succeeded();
        Assert.True((await bench.Tool.JsonAsync("verify", bench.Tool.Files["a.archive"])).Flag("valid"));
    }

    [Theory]
    [InlineData(1, 0)]
    [InlineData(25.4, 2)]
    public async Task Gaps_WithNoUnit_AreTakenThoughFastenersMakeThemSmall_ButNotInInches(double unit, int exitCode)
    {
        using var bench = new Bench();
        double[] measured = Bench.GapsOf(new ShopOracle(bench.Joint.ForOracle()), [.. Enumerable.Range(0, 8)]);
        object[] tables = [.. TablesOf(bench, [.. measured.Select(gap => gap / unit)])];
        const string All = "H1,H2,H3,H4,H5,H6,H7,H8";

        ToolResult result =
            await bench.Tool.RunAsync(["solve", bench.Path, .. tables, "--measured-with", All, "--layout", All]);

        Assert.InRange(measured.Max(), 0, 0.3);
        Assert.Equal(exitCode, result.Code);
    }

    [Fact]
    public async Task Api_TakesTheFastenersWithTheGapsOfACall_AndNeverKeepsThemForOtherGaps()
    {
        await using TestMesh mesh = await TestMesh.StartAsync();
        TestJoint joint = TestJoint.Random(1);
        double[] measured = Bench.GapsOf(new ShopOracle(joint), [1, 6]);
        async Task<Run> RunAsync(string model, params string[] inPlace)
        {
            var sample = TestJoint.SampleInMm("x", measured);
            sample.Measured.MeasuredWith.Add(inPlace);
            var spec = new RunSpec { ModelId = model, Fasteners = 2 };
            StartRunResponse started =
                await mesh.Client.Runs.StartRunAsync(new() { Spec = spec, Samples = { sample } });
            return await mesh.Client.ResultAsync(started.Run.RunId);
        }

        Run run = await RunAsync(await mesh.StoreAsync(joint), "H2", "H7");
        Run next = await RunAsync(run.Spec.ModelId);

        Assert.Equal(["H2", "H7"], run.Layout);
        Assert.Equal(measured.Max(), run.Measures.MaxGap, 0.001);
        Assert.Equal(3, (await mesh.Client.EventsAsync(run.RunId))[0].FormatVersion);
        Assert.Empty(next.Gaps.MeasuredWith);
        await Calls.RefusedAsync(
            StatusCode.InvalidArgument, "samples[0].measured.measured_with", () => RunAsync(run.Spec.ModelId, "H99"));
    }

    private static IEnumerable<object> TablesOf(Bench bench, double[] gaps) =>
        from pair in gaps.Index().GroupBy(at => bench.Joint.PlaceOfPoint(at.Index).Split(',')[1])
        let rows = pair.Select(at => $"{bench.Joint.PlaceOfPoint(at.Index).Split(',')[0]},{at.Item:F4}")
        from word in new[] { "--gaps",
            bench.Tool.Files.Write($"m-{pair.Key}.csv", string.Join('\n', rows.Prepend("node,gap"))) }
        select word;
}
