using System.Diagnostics;
using System.Diagnostics.Metrics;

namespace FixtureMesh.Hosting.Telemetry;

/// <summary>The product's own traces and metrics. docs/operations.md lists them.</summary>
public static class Instruments
{
    public const string Source = "FixtureMesh";

    public static ActivitySource Traces { get; } = new(Source);

    public static Meter Meter { get; } = new(Source);

    public static Counter<long> Solves { get; } = Meter.CreateCounter<long>("fixturemesh.solves", "{solve}", "Contact problems started");

    public static Counter<long> CacheLookups { get; } = Meter.CreateCounter<long>("fixturemesh.model_cache.lookups", "{lookup}", "Look-ups of a model, by hit");

    public static Counter<long> Shed { get; } = Meter.CreateCounter<long>("fixturemesh.solver.shed", "{call}", "Calls refused for overload");

    public static Counter<long> RunsEnded { get; } =
        Meter.CreateCounter<long>("fixturemesh.runs.ended", "{run}", "Runs that this optimizer has ended, by reason");

    public static Counter<long> Retries { get; } = Meter.CreateCounter<long>("fixturemesh.retries", "{call}", "Calls repeated, by status");
}
