using System.CommandLine;
using FixtureMesh.Cli.Output;
using FixtureMesh.Sdk;
using FixtureMesh.V1;
using FixtureMesh.Wire;
using FixtureMesh.Wording;
using FixtureMesh.Wording.Records;

namespace FixtureMesh.Cli.Commands;

internal sealed class RunsCommand : MeshCommand
{
    private readonly RunFilterOptions _filter = new();
    private readonly Option<long?> _limit = Inputs.Count("--limit", "List only the newest N.");

    public RunsCommand(Terminal terminal)
        : base("runs", "List runs, newest first.", terminal) => Add([.. _filter.All, _limit]);

    protected override async Task<int> UseMeshAsync(CancellationToken cancellation)
    {
        (ListRunsRequest request, long limit) = (_filter.ToRequest(Line), Line.GetValue(_limit) ?? long.MaxValue);
        FixtureMeshClient client = await ClientAsync();
        List<Run> runs = await client.AllRunsAsync(request, limit, cancellation).ToListAsync(cancellation);
        foreach (Run run in runs.Where(run => run.Damaged))
            Terminal.Warn(run.RunId.Length > 0 ? $"run {run.RunId}: {run.Error}" : run.Error);
        if (runs.Count == 0 && request.JointName.Length > 0)
            await WarnOfAnUnknownJointAsync(client, request.JointName, cancellation);
        return Print(json => json.WriteObjects("runs", runs, json.WriteRun), () => Terminal.WriteTable(
            [
                "Verdict", "Run", "Started (UTC)", "Joint", "Method", "State", "Fasteners", "Gap", "Tolerance",
                "Notes",
            ],
            runs.Select(run => new[]
            {
                run.Assessment.Word(), run.RunId, $"{run.StartTime?.ToDateTime():yyyy-MM-dd HH:mm}", run.JointName,
                run.Spec.Method, Names.Of(run.State), $"{run.DrillPlan?.MostInPlace ?? run.Layout.Count}", GapOf(run),
                $"{run.Spec.Criterion?.Tolerance}", string.Join("; ", Notes(run)),
            })));
    }

    private async Task WarnOfAnUnknownJointAsync(FixtureMeshClient client, string name, CancellationToken cancellation)
    {
        string[] names =
            await client.AllJointsAsync(cancellation).Select(joint => joint.Own.Name).ToArrayAsync(cancellation);
        if (!names.Contains(name))
            Terminal.Warn($"there is no joint '{name}'{Spelling.Suggestion(name, names)}");
    }

    private static string GapOf(Run run) => run.JudgedMeasures() is { } measures
        ? new Gauge(run.Spec.Criterion.Tolerance).Judged(measures.JudgedGap(), measures.MeetsTolerance())
        : "";

    /// <summary>What the gap and the tolerance alone do not tell of the verdict.</summary>
    private static IEnumerable<string> Notes(Run run)
    {
        foreach (string label in Labels.Pairs(run.Spec.Labels))
            yield return label;
        if (run.Damaged)
            yield return "LOST OR DAMAGED";
        if (run.Retirement is not null)
            yield return RecordText.Of(run.Retirement);
        if (run.Spec.Template is not null)
            yield return $"template {RecordText.Of(run.Spec.Template, run.TemplateDepartures)}";
        if (run.CancelledBy.Length > 0)
            yield return $"cancelled by {run.CancelledBy}";
        if (run.Inspection is { } inspection)
            yield return $"inspected: {inspection.Verdict.Word()}";
        if (run.Spec.After.Length > 0)
            yield return $"follows {run.Spec.After}";
        if (run.DrillPlan?.Undrilled.Count is > 0 and int undrilled)
            yield return $"{Words.Count(undrilled, "hole")} undrilled";
        if (run.DrillPlan?.Fault is { } fault)
            yield return $"fails at step {fault.Step:N0}";
        if (run.JudgedMeasures() is null)
            yield break;
        if (run is { Measures: not null, Spec.TargetDefectProbability: > 0 and double allowed })
            yield return $"defects {Words.Percent(run.Measures.DefectProbability)}, up to {Words.Percent(allowed)}";
        string tested = Domain.Judge.OfRun(run.ToFacts()).MeetsTargetHeldOut ? "passed" : "FAILED";
        if (run.Spec.HoldOut > 0)
            yield return $"hold-out {(run.Findings?.HoldOut is null ? "not run" : tested)}";
        if (run.Assessment.MarginText.Length > 0)
            yield return run.Assessment.MarginText;
        if (run.Retirement is null)
            yield return UncertaintyText.InBrief(run.Spec.ToUncheckedAssurance(), run.Findings);
        if (run.Findings?.WorstOfAll() is { Gap: > 0 } worst)
            yield return $"worst by {worst.Hole} on {worst.Sample}";
        yield return run.ProvenOptimal ? "proved" : "not proved";
        if (run.Assessment.Warnings.Count > 0)
            yield return Words.Count(run.Assessment.Warnings.Count, "warning");
    }
}
