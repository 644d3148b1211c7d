using FixtureMesh.Hosting.Wire;
using FixtureMesh.V1;

namespace FixtureMesh.Cli.Output;

/// <summary>Layouts and runs, for people.</summary>
internal static class ResultText
{
    public static IEnumerable<(string, string)> Facts(IReadOnlyCollection<string> holes, Measures measures, double tolerance)
    {
        yield return ("Layout", holes.Count > 0 ? $"{string.Join(",", holes)} ({Count(holes.Count, "fastener")})" : "no fasteners");
        yield return ("Largest gap", $"{measures.MaxGap:F4} mm, {(measures.MaxGap <= tolerance ? "within" : "OVER")} the tolerance of {tolerance} mm");
        if (measures.DefectProbability > 0)
            yield return ("Over tolerance", $"{Percent(measures.DefectProbability)} of the nodes, in {Percent(measures.AssemblyFailureRate)} of the gap samples");
        yield return ("Contact force", $"up to {measures.MaxContactForce:F1} N at one node");
    }

    public static IEnumerable<(string, string)> Facts(Run run, double initialGap) =>
    [
        ("Joint", run.JointName),
        ("Initial gap", $"{initialGap:F4} mm before fastening, {run.StartMaxGap:F4} mm with the start layout"),
        .. Facts(run.Layout, run.Measures, run.Spec.Criterion.Tolerance),
        ("Search", $"{run.Spec.Method}, {Ending(run)}: {Count(run.Iterations, "iteration")}, {Count(run.Solves, "solve")}, {run.ElapsedSeconds:F1} s"),
        ("Run", run.RunId),
        ("Head hash", run.HeadHash),
    ];

    public static string Progress(Run run) => run.Measures is null
        ? $"Run {run.RunId} is {Names.Of(run.State)}"
        : $"{run.ElapsedSeconds:F0} s: iteration {run.Iterations:N0}, {run.Solves:N0} solves, best gap {run.Measures.MaxGap:F4} mm with {Count(run.Layout.Count, "fastener")}";

    public static string Count(long count, string noun) => $"{count:N0} {noun}{(count == 1 ? "" : "s")}";

    public static string Percent(double share) => $"{100 * share:0.###}%";

    private static string Ending(Run run) => run.ProvenOptimal ? "proved optimal" : run.StopReason switch
    {
        StopReason.SolveBudget => "stopped at the solve budget",
        StopReason.TimeLimit => "stopped at the time limit",
        _ => Names.Of(run.StopReason),
    };
}
