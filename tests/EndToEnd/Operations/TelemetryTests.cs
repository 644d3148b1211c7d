using System.Collections.Concurrent;
using System.Text;
using System.Text.RegularExpressions;
using FixtureMesh.V1;
using Grpc.Core;

namespace FixtureMesh.Tests.EndToEnd.Operations;

public class TelemetryTests
{
    private static readonly string[] Signals = ["TRACES", "METRICS", "LOGS"];

    [Fact]
    public async Task Services_WithACollector_ExportOneTraceAcrossAllThreeAndTheirMetrics()
    {
        // Names and ids stand in OTLP's protobuf as they are, so the exports can be searched as bytes.
        ConcurrentBag<string> exports = [];
        await using MockServer collector = await MockServer.StartAsync(async (http, _) =>
            exports.Add(http.Request.Path + http.Request.Headers["x-tenant"]
                + await new StreamReader(http.Request.Body, Encoding.Latin1).ReadToEndAsync()));
        using var cluster = new Cluster();
        string optimizer = Cluster.NewAddress();
        (cluster.Shared["MODEL_STORE"], cluster.Shared["SOLVER"]) = (Cluster.NewAddress(), Cluster.NewAddress());
        (cluster.Shared["OTEL_EXPORTER_OTLP_ENDPOINT"], cluster.Shared["OTEL_EXPORTER_OTLP_PROTOCOL"]) = (collector.Address, "http/protobuf");
        (cluster.Shared["OTEL_TRACES_SAMPLER"], cluster.Shared["OTEL_TRACES_SAMPLER_ARG"]) =
            ("parentbased_traceidratio", "0");
        (cluster.Shared["OTEL_EXPORTER_OTLP_HEADERS"], cluster.Shared["OTEL_RESOURCE_ATTRIBUTES"]) =
            ("x-tenant=plant-7", "site=hall-9");
        cluster.Shared["OTEL_PROPAGATORS"] = cluster.Shared["OTEL_TRACES_EXPORTER"] = "none";
        cluster.Shared["OTEL_METRICS_EXPORTER"] = cluster.Shared["OTEL_LOGS_EXPORTER"] = "none";
        cluster.Shared["OUTAGE_SECONDS"] = "30";
        cluster.Shared["OTEL_METRIC_EXPORT_INTERVAL"] = cluster.Shared["OTEL_BSP_SCHEDULE_DELAY"] = "300";
        await Task.WhenAll(cluster.StartAsync("ModelStore", cluster.Shared["MODEL_STORE"]), cluster.StartAsync("Optimizer", optimizer));
        var client = cluster.Client(optimizer);
        string modelId = (await client.UploadAsync(TestJoint.Random(1).ToUpload())).ModelId;
        const string TraceId = "one-trace-for-3!";
        Task Exported(params string[] phrases) => Eventually.TrueAsync(() => Task.FromResult(exports.Any(export => phrases.All(export.Contains))));

        using var call = client.Solver.ScoreBatchAsync(
            new ScoreBatchRequest { ModelId = modelId, Moves = { new Move() } }, new Metadata { { "traceparent", $"00-{Convert.ToHexStringLower(Encoding.ASCII.GetBytes(TraceId))}-00f067aa0ba902b7-01" } });
        await Exported("/v1/metrics", "fixturemesh.retries", "fixturemesh.runs.queued", "fixturemesh.ledger.behind");
        await cluster.StartAsync("ContactSolver", cluster.Shared["SOLVER"], ("OTEL_SERVICE_NAME", "renamed-solver"));
        await call.ResponseAsync;

        foreach (string service in new[] { "optimizer", "renamed-solver", "model-store" })
            await Exported("/v1/traces", service, TraceId);
        await Exported("/v1/metrics", "fixturemesh.solves", "fixturemesh.model_cache.lookups");
        await Exported("/v1/logs", "Loading model", modelId, "plant-7", "hall-9");
        Assert.DoesNotContain(exports, export =>
            export.StartsWith("/v1/traces", StringComparison.Ordinal) && export.Contains("CreateModel"));
        await client.RunAsync(new RunSpec { ModelId = modelId, Fasteners = 1 });
        await Exported("/v1/metrics", "fixturemesh.runs.ended", "reason");
        Assert.All(
            Regex.Matches(File.ReadAllText(Repository.At("docs/operations.md")), @"OTEL_\w+")
                .Select(named => named.Value),
            name => Assert.Contains(name, cluster.Shared.Keys.Append("OTEL_SERVICE_NAME").Concat(Signals.Select(Own))));
    }

    [Fact]
    public async Task Services_WithOneSignalsEndpointAlone_ExportThatSignalAndNoOther()
    {
        ConcurrentDictionary<string, string> exports = [];
        await using MockServer collector = await MockServer.StartAsync(async (http, _) =>
            exports[http.Request.Path!] = await new StreamReader(http.Request.Body, Encoding.Latin1).ReadToEndAsync());
        using var cluster = new Cluster();
        cluster.Shared["OTEL_EXPORTER_OTLP_PROTOCOL"] = "http/protobuf";
        cluster.Shared["OTEL_METRIC_EXPORT_INTERVAL"] = cluster.Shared["OTEL_BSP_SCHEDULE_DELAY"] = "300";

        await Task.WhenAll(Signals.Select(async signal =>
        {
            string address = Cluster.NewAddress();
            await cluster.StartAsync(
                "ModelStore", address, (Own(signal), $"{collector.Address}/{signal}"), ("DATA", cluster.Files[signal]),
                ("OTEL_SERVICE_NAME", $"only-{signal}"));
            await cluster.Client(address).Models.ListModelsAsync(new ListModelsRequest());
        }));

        await Eventually.TrueAsync(() => Task.FromResult(exports.Count >= Signals.Length));
        Assert.Equal(Signals.Select(signal => $"/{signal}").Order(), exports.Keys.Order());
        Assert.All(Signals, signal => Assert.Contains($"only-{signal}", exports[$"/{signal}"]));
    }

    private static string Own(string signal) => $"OTEL_EXPORTER_OTLP_{signal}_ENDPOINT";
}
