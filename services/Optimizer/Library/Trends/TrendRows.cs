using System.Collections.Concurrent;
using FixtureMesh.History.Inspections;
using FixtureMesh.History.Ledgers;
using FixtureMesh.Optimizer.Inspecting;
using FixtureMesh.Optimizer.Listing;
using FixtureMesh.Optimizer.Solving;
using FixtureMesh.Optimizer.Templates;
using FixtureMesh.V1;
using FixtureMesh.Wording;
using Grpc.Core;

namespace FixtureMesh.Optimizer.Trends;

/// <summary>Gathers a row for each of a joint's latest aircraft.</summary>
internal sealed class TrendRows(
    Ledger ledger, CurrentRuns runs, TemplateBook templates, InspectedRuns inspected, ModelReader models)
{
    /// <summary>With a rare label, no more of a joint's runs than this are looked through.</summary>
    private const int MostRuns = 50_000;

    private const int MostKnownGaps = 100_000;

    /// <summary>By model. A model never changes.</summary>
    private readonly ConcurrentDictionary<string, double?> _initialGaps = [];

    /// <summary>Adds the rows, oldest first, and warns of the runs that are left out.</summary>
    public async Task GatherAsync(
        GetTrendsRequest request, RunFilter filter, GetTrendsResponse trends, CancellationToken cancellation)
    {
        Dictionary<string, (TrendRow Row, IList<string> Follows)> rows = [];
        (int looked, int clouds, bool hasHoles) = (0, 0, false);
        await foreach (SealedEntry? end in ledger.Index.EndsOfJointAsync(request.JointName, cancellation))
        {
            hasHoles |= end is null;
            if (++looked > MostRuns)
                break;
            if (end?.Entry.Ended.Brief is not Run brief || !IsAskedFor(brief, request, filter))
                continue;
            if (rows.Count == request.Aircraft && !rows.ContainsKey(KeyOf(brief)))
                break;

            if (brief.Gaps.Samples > 1)
                clouds++;
            else if (rows.TryGetValue(KeyOf(brief), out var later))
                await AllowForEarlierAsync(later.Row, later.Follows, brief.RunId, trends, cancellation);
            else
                rows[KeyOf(brief)] = await RowOfAsync(end.Entry, trends, cancellation);
        }

        trends.Rows.AddRange(rows.Values.Select(each => each.Row).OrderBy(row => row.EndTime));
        if (hasHoles)
            trends.Warnings.Add(
                "the ledger's index has lost some of this joint's runs, unless 'verify --all' has put them back since");
        if (clouds > 0)
            trends.Warnings.Add($"{Words.Count(clouds, "run")} on several aircraft at once: left out");
        if (looked > MostRuns)
            trends.Warnings.Add($"only the joint's latest {MostRuns:N0} runs were looked through");
    }

    private static string NameOf(Run brief) => AircraftNames.LabelIn(brief.Spec.Labels)?.Value
        ?? brief.Gaps.Aircraft.FirstOrDefault(AircraftNames.IsSerial)
        ?? "";

    /// <summary>
    /// Other gaps under the same serial number may be the other side's, so they get a row of their own.
    /// </summary>
    private static string KeyOf(Run brief) => $"{AircraftNames.KeyOf(NameOf(brief))} {brief.Spec.ModelId}";

    private static bool IsAskedFor(Run brief, GetTrendsRequest request, RunFilter filter) =>
        filter.KeepsRequestOf(brief) && brief.Spec.DrillPlan is not null == request.Plans;

    /// <summary>To run the same gaps again does not mend an aircraft that has failed its inspection.</summary>
    private async Task AllowForEarlierAsync(
        TrendRow row, IList<string> follows, string earlierId, GetTrendsResponse trends, CancellationToken cancellation)
    {
        if (row.Verdict != RunVerdict.Pass || follows.Contains(earlierId)
            || await inspected.FailureOfAsync(earlierId, cancellation) is null)
            return;

        row.Verdict = RunVerdict.Fail;
        trends.Warnings.Add($"run {row.RunId} is shown as FAIL, since its aircraft failed the inspection of run "
            + $"{earlierId}, and it does not follow those readings");
    }

    /// <summary>Also gives the runs whose inspections the row's run follows.</summary>
    private async Task<(TrendRow, IList<string>)> RowOfAsync(
        LedgerEntry end, GetTrendsResponse trends, CancellationToken cancellation)
    {
        Run run = await runs.OfEntryAsync(end, cancellation);
        var row = new TrendRow
        {
            Aircraft = NameOf(end.Ended.Brief),
            RunId = run.RunId,
            EndTime = end.Ended.Brief.EndTime,
            Verdict = run.Assessment.Verdict,
            Tolerance = run.Spec.Criterion?.Tolerance ?? 0,
            Template = run.Spec.Template,
            TemplateDepartures = { run.TemplateDepartures },
        };
        IEnumerable<string> readings = run.Spec.Observed.Select(prior => prior.InspectionId).Append(run.Spec.After);
        string[] follows = [.. readings.Select(id => SealedInspection.PartsOf(id)?.RunId).OfType<string>()];
        if (run.Damaged)
            trends.Warnings.Add(run.Error);
        if (await InitialGapOfAsync(end.Ended.Brief.Spec.ModelId, cancellation) is double gap)
            row.InitialGap = gap;
        if (run.Assessment.HasMargin)
            row.Margin = run.Assessment.Margin;
        if (run.JudgedMeasures() is null)
            return (row, follows);

        row.Fasteners = run.DrillPlan?.Fastenings ?? run.Layout.Count;
        TemplateRevision? used = row.Template is null ? null : await templates.FindAsync(row.Template, cancellation);
        row.Added.AddRange(used is null ? run.Added : run.Layout.Except(used.Holes));
        return (row, follows);
    }

    private async Task<double?> InitialGapOfAsync(string modelId, CancellationToken cancellation)
    {
        if (_initialGaps.TryGetValue(modelId, out double? known))
            return known;
        if (_initialGaps.Count > MostKnownGaps)
            _initialGaps.Clear();
        try
        {
            Joint joint = await models.GetJointAsync(modelId, cancellation);
            return _initialGaps[modelId] = joint.MeasuredWith.Count > 0
                ? null
                : await models.ReadAsync((client, token) => client.WidestGapAsync(joint, token), cancellation);
        }
        catch (RpcException loss) when (loss.StatusCode is StatusCode.NotFound or StatusCode.DataLoss)
        {
            return null;
        }
    }
}
