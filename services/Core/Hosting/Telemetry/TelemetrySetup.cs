using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using OpenTelemetry;
using OpenTelemetry.Exporter;
using OpenTelemetry.Logs;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;
using OpenTelemetry.Trace;

namespace FixtureMesh.Hosting.Telemetry;

internal static class TelemetrySetup
{
    private const string Traces = "TRACES", Metrics = "METRICS", Logs = "LOGS";

    /// <summary>
    /// Logs go to standard error. Logs, traces and metrics are each exported if they have an endpoint.
    /// </summary>
    public static void AddTelemetry(this WebApplicationBuilder builder, Settings settings, string service)
    {
        LogLevel level = Enum.Parse<LogLevel>(settings.Choice("LOG_LEVEL", "information", "debug", "warning", "error"), ignoreCase: true);
        builder.Logging.SetMinimumLevel(level).AddConsole(console => console.LogToStandardErrorThreshold = LogLevel.Trace)
            .AddFilter("Microsoft", LogLevel.Warning).AddFilter("Grpc", LogLevel.Warning)
            .AddFilter("Microsoft.Hosting.Lifetime", level == LogLevel.Error ? level : LogLevel.Information);
        if (settings.Choice("LOG_FORMAT", "text", "json") == "json")
            builder.Logging.AddJsonConsole(json => (json.TimestampFormat, json.UseUtcTimestamp, json.IncludeScopes) = ("O", true, true));
        else
            builder.Logging.AddSimpleConsole(text => (text.SingleLine, text.TimestampFormat) = (true, "HH:mm:ss "));
        builder.Logging.Configure(logging => logging.ActivityTrackingOptions = ActivityTrackingOptions.TraceId | ActivityTrackingOptions.SpanId);
        if (IsExported(Traces) || IsExported(Metrics) || IsExported(Logs))
            AddExporter(builder, service);
    }

    private static void AddExporter(WebApplicationBuilder builder, string service)
    {
        builder.Configuration.AddInMemoryCollection(Environment.GetEnvironmentVariables().Keys.Cast<string>().Where(name => name.StartsWith("OTEL_", StringComparison.Ordinal))
            .Select(name => KeyValuePair.Create(name, Environment.GetEnvironmentVariable(name))));
        OpenTelemetryBuilder telemetry = builder.Services.AddOpenTelemetry().ConfigureResource(resource =>
            resource.AddService(service, serviceVersion: Product.Version).AddEnvironmentVariableDetector());
        if (IsExported(Traces))
        {
            telemetry.WithTracing(traces => traces.AddSource(Instruments.Source, "System.Net.Http")
                .AddAspNetCoreInstrumentation(
                    server => server.Filter = http => !http.Request.Path.StartsWithSegments("/grpc.health.v1.Health"))
                .AddOtlpExporter(Traces, exporter => Direct(exporter, Traces)));
        }

        if (IsExported(Metrics))
        {
            telemetry.WithMetrics(metrics => metrics
                .AddMeter(Instruments.Source, "Microsoft.AspNetCore.Hosting", "System.Runtime")
                .AddOtlpExporter(Metrics, exporter => Direct(exporter, Metrics)));
        }

        if (IsExported(Logs))
            telemetry.WithLogging(logs => logs.AddOtlpExporter(Logs, exporter => Direct(exporter, Logs)));
    }

    private static bool IsExported(string signal) =>
        (Variable($"{signal}_ENDPOINT") ?? Variable("ENDPOINT")) is not null;

    /// <summary>
    /// An exporter of one signal reads only the variables that all share. The library's exporter of all three would
    /// send a signal with no endpoint to localhost.
    /// </summary>
    private static void Direct(OtlpExporterOptions exporter, string signal)
    {
        if (Variable($"{signal}_ENDPOINT") is string endpoint)
        {
            exporter.Endpoint = Uri.TryCreate(endpoint, UriKind.Absolute, out Uri? address)
                ? address
                : throw new IOException($"OTEL_EXPORTER_OTLP_{signal}_ENDPOINT is not an address");
        }

        if (Variable($"{signal}_PROTOCOL") is string protocol)
            exporter.Protocol = protocol == "grpc" ? OtlpExportProtocol.Grpc : OtlpExportProtocol.HttpProtobuf;
        exporter.Headers = Variable($"{signal}_HEADERS") ?? exporter.Headers;
    }

    private static string? Variable(string name) =>
        Environment.GetEnvironmentVariable("OTEL_EXPORTER_OTLP_" + name) is [_, ..] value ? value : null;
}
