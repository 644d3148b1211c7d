using System.Collections.Concurrent;
using FixtureMesh.History.Ledgers;
using FixtureMesh.Optimizer.Listing;
using FixtureMesh.Optimizer.Solving;
using FixtureMesh.Optimizer.Templates;
using FixtureMesh.V1;
using FixtureMesh.Wording;
using Grpc.Core;

namespace FixtureMesh.Optimizer.Trends;

/// <summary>Gathers a row for each of a joint's latest aircraft.</summary>
internal sealed class TrendRows(Ledger ledger, CurrentRuns runs, TemplateBook templates, ModelReader models)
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
        List<TrendRow> rows = [];
        (HashSet<string> seen, int looked, int clouds) = ([], 0, 0);
        await foreach (SealedEntry end in ledger.Index.EndsOfJointAsync(request.JointName, cancellation))
        {
            Run brief = end.Entry.Ended.Brief;
            if (rows.Count == request.Aircraft || ++looked > MostRuns)
                break;
            if (!filter.KeepsRequestOf(brief) || brief.Spec.DrillPlan is not null != request.Plans)
                continue;

            if (brief.Gaps.Samples > 1)
                clouds++;
            else if (seen.Add(KeyOf(brief)))
                rows.Add(await RowOfAsync(end.Entry, trends, cancellation));
        }

        trends.Rows.AddRange(Enumerable.Reverse(rows));
        if (clouds > 0)
            trends.Warnings.Add($"{Words.Count(clouds, "run")} on several aircraft at once: left out");
        if (looked > MostRuns)
            trends.Warnings.Add($"only the joint's latest {MostRuns:N0} runs were looked through");
    }

    private static string NameOf(Run brief) => AircraftNames.LabelIn(brief.Spec.Labels)?.Value
        ?? brief.Gaps.Aircraft.FirstOrDefault(AircraftNames.IsSerial)
        ?? "";

    /// <summary>An aircraft with no serial number is known by its gaps.</summary>
    private static string KeyOf(Run brief) =>
        NameOf(brief) is [_, ..] name ? AircraftNames.KeyOf(name) : brief.Spec.ModelId;

    private async Task<TrendRow> RowOfAsync(LedgerEntry end, GetTrendsResponse trends, CancellationToken cancellation)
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
        };
        if (run.Damaged)
            trends.Warnings.Add(run.Error);
        if (await InitialGapOfAsync(end.Ended.Brief.Spec.ModelId, cancellation) is double gap)
            row.InitialGap = gap;
        if (run.Assessment.HasMargin)
            row.Margin = run.Assessment.Margin;
        if (run.JudgedMeasures() is null)
            return row;

        row.Fasteners = run.DrillPlan?.Fastenings ?? run.Layout.Count;
        TemplateRevision? used = row.Template is null ? null : await templates.FindAsync(row.Template, cancellation);
        row.Added.AddRange(used is null ? run.Added : run.Layout.Except(used.Holes));
        return row;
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
