using System.Runtime.InteropServices;
using FixtureMesh.Hosting.Transport;
using FixtureMesh.V1;
using Grpc.Core;
using Grpc.Core.Interceptors;

namespace FixtureMesh.Tests.InProcess.Line;

/// <summary>A measurement at scattered points, sent with the run.</summary>
public class ScanCallTests
{
    private static readonly TestJoint Joint = TestJoint.Random(3, parts: 3);

    /// <summary>A gap that slopes along the joint, which any fit must give back at every node.</summary>
    private static Scan Sloping(double atStart, params string[] between)
    {
        double[] x = [.. Enumerable.Range(0, 30).Select(point => 34.0 * point - 5)];
        return new Scan
        {
            Between = { between },
            X = { x },
            Y = { new double[x.Length] },
            Gaps = { x.Select((at, point) => point == 7 ? double.NaN : atStart + at / 5000) },
        };
    }

    private static GapSample Aircraft() =>
        new() { Name = "msn 7", Scans = { Sloping(0.3, "part2", "part1"), Sloping(0.8, "part0", "part1") } };

    private static async Task<RunSpec> SpecAsync(TestMesh mesh) =>
        new() { ModelId = await mesh.StoreAsync(Joint), Fasteners = 3 };

    [Fact]
    public async Task Run_OnScansInAnyOrder_FindsTheOptimumOfTheTrueGapAndIsSafeToRepeat()
    {
        await using TestMesh mesh = await TestMesh.StartAsync();
        RunSpec spec = await SpecAsync(mesh);
        double[] gaps = [.. new[] { 0.8, 0.3 }.SelectMany(atStart => Joint.Shape.X.Select(x => atStart + x / 5000))];

        Run run = await mesh.Client.OptimizeAircraftAsync(spec, Aircraft(), "msn-7");

        Assert.Equal(new Oracle(Joint with { Gaps = [gaps] }).LeastMaxGap(3), run.Measures.MaxGap, 1e-6);
        Assert.Equal([(0, 30), (1, 30)], run.Scans.Select(scan => (scan.InterfaceIndex, scan.Points)));
        Assert.All(run.Scans, scan => Assert.NotEmpty(scan.Warnings));
        Assert.Equal(run, await mesh.Client.OptimizeAircraftAsync(spec, Aircraft(), "msn-7"));
    }

    [Fact]
    public async Task Archive_HoldsTheMeasuredPointsAndVerifiesElsewhere()
    {
        await using TestMesh mesh = await TestMesh.StartAsync(), elsewhere = await TestMesh.StartAsync();
        Run run = await mesh.Client.OptimizeAircraftAsync(await SpecAsync(mesh), Aircraft());
        using var archive = new MemoryStream();
        await mesh.Client.ExportAsync(run.RunId, ExportFormat.Archive, archive);
        archive.Position = 0;
        Scan sent = Aircraft().Scans[1];
        double[] points = [.. sent.Gaps.SelectMany((gap, at) => new[] { sent.X[at], sent.Y[at], double.NaN, gap })];

        Assert.True((await elsewhere.Client.VerifyExportAsync(archive)).Valid);
        Assert.Equal(
            Convert.ToHexStringLower(
                System.Security.Cryptography.SHA256.HashData(MemoryMarshal.AsBytes(points.AsSpan()))),
            (await mesh.Client.EventsAsync(run.RunId))[0].Started.Scans[0].ArrayId);
        var kept = new FindMissingArraysRequest { ArrayIds = { run.Scans.Select(scan => scan.ArrayId) } };
        Assert.Empty((await elsewhere.Client.Models.FindMissingArraysAsync(kept)).ArrayIds);
    }

    [Fact]
    public async Task NextAircraft_OnTheLastOnesModel_DoesNotInheritItsScans()
    {
        await using TestMesh mesh = await TestMesh.StartAsync();
        Run first = await mesh.Client.OptimizeAircraftAsync(await SpecAsync(mesh), Aircraft());

        Run next = await mesh.Client.OptimizeAircraftAsync(first.Spec, new() { Name = "b", Gaps = { Joint.Gaps[0] } });

        Assert.Empty(next.Scans);
    }

    [Theory]
    [InlineData("a missing interface", "samples[0].scans")]
    [InlineData("an unknown part", "samples[0].scans")]
    [InlineData("gaps as well", "samples[0].scans")]
    [InlineData("lists of two lengths", "samples[0].scans[0]")]
    [InlineData("places in metres", "samples[0].scans[0]")]
    [InlineData("places ten times too far", "samples[0].scans[0]")]
    [InlineData("places beside the joint", "samples[0].scans[0]")]
    [InlineData("only the ends measured", "samples[0].scans[0]")]
    [InlineData("no names of parts", "samples[0].scans")]
    [InlineData("gaps in micrometres", "samples[0].scans[0]")]
    public async Task Scan_With_IsRefusedAndStartsNoRun(string fault, string field)
    {
        await using TestMesh mesh = await TestMesh.StartAsync();
        RunSpec spec = await SpecAsync(mesh);
        GapSample sample = Aircraft();
        Scan scan = sample.Scans[0];
        Action spoil = fault switch
        {
            "a missing interface" => () => sample.Scans.RemoveAt(1),
            "an unknown part" => () => scan.Between[0] = "strap",
            "gaps as well" => () => sample.Gaps.Add(1),
            "lists of two lengths" => () => scan.Y.Add(0),
            "places in metres" => () => Change(scan.X, x => x / 1000),
            "places ten times too far" => () => Change(scan.X, x => x * 10),
            "places beside the joint" => () => Change(scan.Y, y => y + 100),
            "only the ends measured" => () => Change(scan.X, x => x / 10 + (x > 500 ? 880 : 0)),
            "no names of parts" => () => sample.Scans.ToList().ForEach(each => each.Between.Clear()),
            _ => () => Change(scan.Gaps, gap => gap * 1000),
        };
        spoil();

        await Calls.RefusedAsync(
            StatusCode.InvalidArgument, field, () => mesh.Client.OptimizeAircraftAsync(spec, sample));
        Assert.Empty((await mesh.Client.Runs.ListRunsAsync(new())).Runs);
    }

    [Fact]
    public async Task Scan_ThatAnOldServerIgnores_IsAnErrorAndNoAnswerForTheWrongGap()
    {
        await using TestMesh mesh = await TestMesh.StartAsync();
        using var client = new Sdk.FixtureMeshClient(mesh.Service<Peers>().Local.Intercept(new WithoutSamples()));
        RunSpec spec = await SpecAsync(mesh);

        RpcException failure =
            await Assert.ThrowsAsync<RpcException>(() => client.OptimizeAircraftAsync(spec, Aircraft()));

        Assert.Equal(StatusCode.Unimplemented, failure.StatusCode);
    }

    private static void Change(IList<double> values, Func<double, double> change)
    {
        for (int at = 0; at < values.Count; at++)
            values[at] = change(values[at]);
    }

    /// <summary>Release 1.0 does not know the field.</summary>
    private sealed class WithoutSamples : Interceptor
    {
        public override AsyncUnaryCall<TResponse> AsyncUnaryCall<TRequest, TResponse>(
            TRequest request,
            ClientInterceptorContext<TRequest, TResponse> context,
            AsyncUnaryCallContinuation<TRequest, TResponse> continuation) => continuation(
            request is StartRunRequest start
                ? (TRequest)(object)new StartRunRequest { RunId = start.RunId, Spec = start.Spec }
                : request,
            context);
    }
}
