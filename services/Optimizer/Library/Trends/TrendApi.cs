using FixtureMesh.Hosting.Calls;
using FixtureMesh.Hosting.Security;
using FixtureMesh.Optimizer.Listing;
using FixtureMesh.Optimizer.Records;
using FixtureMesh.Optimizer.Solving;
using FixtureMesh.Optimizer.Templates;
using FixtureMesh.V1;
using FixtureMesh.Wording.Records;
using Grpc.Core;
using Microsoft.AspNetCore.Authorization;

namespace FixtureMesh.Optimizer.Trends;

[Authorize(Access.Read)]
internal sealed class TrendApi(HistoryGate gate, TrendRows gathered, TemplateBook templates, ModelReader models)
    : TrendService.TrendServiceBase
{
    private const int UsualAircraft = 100, MostAircraft = 2000, MostHoles = 20;

    /// <summary>A hole is judged on so many of the latest aircraft, and on no fewer than the second figure.</summary>
    private const int LatestAircraft = 20, LeastAircraft = 5;

    public override async Task<GetTrendsResponse> GetTrends(GetTrendsRequest request, ServerCallContext context)
    {
        CancellationToken cancellation = context.CancellationToken;
        Refusal.Unless(request.JointName.Length > 0, "joint_name", "is required");
        Refusal.Unless(request.Aircraft is >= 0 and <= MostAircraft, "aircraft", $"must be from 0 to {MostAircraft}");
        request.Aircraft = request.Aircraft > 0 ? request.Aircraft : UsualAircraft;
        RunFilter filter = RunLister.FilterOf(new ListRunsRequest { Labels = { request.Labels } });
        await gate.CatchUpAsync(cancellation);

        var trends = new GetTrendsResponse();
        await gathered.GatherAsync(request, filter, trends, cancellation);
        if (trends.Rows.Count == 0)
            trends.Warnings.Add(await WhyNoneAsync(request, cancellation));
        trends.Charts.AddRange(ChartsOf(trends.Rows, request.Plans));
        trends.Findings.AddRange(trends.Charts.Where(chart => chart.Drift != 0).Select(TrendText.Drift));
        await AddHolesAsync(trends, cancellation);
        trends.Warnings.AddRange(TrendText.DoubtsOf(trends.Rows, ControlCharts.LeastPoints));
        return trends;
    }

    private static ControlChart[] ChartsOf(IList<TrendRow> rows, bool areOfPlans)
    {
        ControlChart Chart(string measure, string title, Func<TrendRow, double?> valueOf) =>
            ControlCharts.Of(measure, title, rows.Select(valueOf));
        return
        [
            Chart("initial-gap", "Initial gap, mm", row => row.HasInitialGap ? row.InitialGap : null),
            Chart("margin", "Margin, mm", row => row.HasMargin ? row.Margin : null),
            areOfPlans
                ? Chart("fastenings", "Fastenings", row => row.HasFasteners ? row.Fasteners : null)
                : Chart("added", "Fasteners added", row => row.HasFasteners ? row.Added.Count : null),
        ];
    }

    private async Task<string> WhyNoneAsync(GetTrendsRequest request, CancellationToken cancellation)
    {
        ListJointsResponse stored = await models.ReadAsync(
            (client, token) =>
                client.ListJointsAsync(new() { PageSize = 1000 }, cancellationToken: token).ResponseAsync,
            cancellation);
        string[] names = [.. stored.Joints.Select(joint => joint.Own.Name).Distinct()];
        if (!names.Contains(request.JointName) && stored.NextPageToken.Length == 0)
        {
            throw Refusal.NotFound(
                "joint_name",
                    $"there is no joint '{request.JointName}'{Spelling.Suggestion(request.JointName, names)}");
        }

        string labelled = request.Labels.Count > 0 ? " with these labels" : "";
        return $"this joint has no {(request.Plans ? "drill plan" : "layout")}{labelled} for a single aircraft yet";
    }

    private async Task AddHolesAsync(GetTrendsResponse trends, CancellationToken cancellation)
    {
        TrendRow[] latest = [.. trends.Rows.Where(row => row.HasFasteners).TakeLast(LatestAircraft)];
        string? name = latest.LastOrDefault(row => row.Template is not null)?.Template.Name;
        TemplateRevision? current = name is null ? null : (await templates.FindAsync(name, cancellation))?.Current();
        var counted = trends.Rows.SelectMany(row => row.Added).CountBy(hole => hole)
            .OrderByDescending(hole => hole.Value).ThenBy(hole => hole.Key, StringComparer.Ordinal);
        foreach ((string hole, int aircraft) in counted)
        {
            int lately = latest.Count(row => row.Added.Contains(hole));
            bool belongs = latest.Length >= LeastAircraft && 2 * lately >= latest.Length
                && current?.Holes.Contains(hole) != true;
            if (belongs || trends.Holes.Count < MostHoles)
                trends.Holes.Add(new AddedHole { Hole = hole, Aircraft = aircraft, BelongsInTemplate = belongs });
        }

        string[] wanted = [.. trends.Holes.Where(hole => hole.BelongsInTemplate).Select(hole => hole.Hole)];
        if (wanted.Length > 0)
            trends.Findings.Add(TrendText.Holes(wanted, latest.Length, name));
    }
}
