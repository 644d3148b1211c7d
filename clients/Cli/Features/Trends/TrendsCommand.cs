using System.CommandLine;
using System.Text.Json;
using FixtureMesh.Cli.Commands;
using FixtureMesh.Cli.Features.Templates;
using FixtureMesh.Cli.Output;
using FixtureMesh.Documents;
using FixtureMesh.V1;
using FixtureMesh.Wording;
using FixtureMesh.Wording.Records;

namespace FixtureMesh.Cli.Features.Trends;

internal sealed class TrendsCommand : MeshCommand
{
    private readonly Argument<string> _joint = new("NAME") { Description = "The joint's name, as 'runs' shows it." };
    private readonly Option<long?> _aircraft =
        Inputs.Count("--aircraft", "Show the latest N aircraft. [default: 100]", most: 2000);
    private readonly LabelOption _labels = new("Keep runs with this label. The value matches whole. May be repeated.");
    private readonly Option<bool> _plans =
        new("--plans") { Description = "Show the drill plans, and not the layouts." };
    private readonly Option<string> _out = Inputs.Text<string>("--out", "FILE.csv", "Write a row for each aircraft.");

    public TrendsCommand(Terminal terminal)
        : base("trends", "Show a joint's gap, margin and added fasteners from aircraft to aircraft.", terminal) =>
        Add(_joint, _aircraft, _labels, _plans, _out);

    protected override async Task<int> UseMeshAsync(CancellationToken cancellation)
    {
        var request = new GetTrendsRequest
        {
            JointName = Line.GetRequiredValue(_joint),
            Aircraft = (int)(Line.GetValue(_aircraft) ?? 0),
            Labels = { Labels.Pairs(_labels.Read(Line)) },
            Plans = Line.GetValue(_plans),
        };
        using OutputFile? table = Outputs.OpenIfGiven(Line.GetValue(_out));
        GetTrendsResponse trends =
            await (await ClientAsync()).Trends.GetTrendsAsync(request, cancellationToken: cancellation);
        table?.Write(TrendTable.Of(trends));
        table?.Commit();
        foreach (string warning in trends.Warnings)
            Terminal.Warn(warning);
        return Print(json => Write(json, trends), () => WriteText(trends));
    }

    private static void Write(Utf8JsonWriter json, GetTrendsResponse trends)
    {
        json.WriteObjects("rows", trends.Rows, row =>
        {
            json.WriteTextOrNull("aircraft", row.Aircraft);
            json.WriteString("runId", row.RunId);
            json.WriteTime("endTime", row.EndTime);
            json.WriteString("verdict", row.Verdict.Word());
            json.WriteOptional("initialGap", row.HasInitialGap ? row.InitialGap : null);
            json.WriteOptional("margin", row.HasMargin ? row.Margin : null);
            json.WriteOptional("fasteners", row.HasFasteners ? row.Fasteners : null);
            json.WriteStrings("added", row.Added);
            json.WriteUse(row.Template);
            json.WriteStrings("templateDepartures", row.TemplateDepartures);
        });
        json.WriteObjects("charts", trends.Charts, chart =>
        {
            json.WriteString("measure", chart.Measure);
            json.WriteOptional("centre", chart.HasCentre ? chart.Centre : null);
            json.WriteOptional("lower", chart.HasLower ? chart.Lower : null);
            json.WriteOptional("upper", chart.HasUpper ? chart.Upper : null);
            json.WriteNumber("drift", chart.Drift);
            json.WriteStrings(
                "outside", chart.Points.Where(at => at.IsOutside).Select(at => trends.Rows[at.Row].RunId));
        });
        json.WriteObjects("holes", trends.Holes, hole =>
        {
            json.WriteString("hole", hole.Hole);
            json.WriteNumber("aircraft", hole.Aircraft);
            json.WriteBoolean("belongsInTemplate", hole.BelongsInTemplate);
        });
        json.WriteStrings("findings", trends.Findings);
        json.WriteStrings("warnings", trends.Warnings);
    }

    private static string[] CellsOf(TrendRow row, IEnumerable<ControlChart> outside) =>
    [
        row.Verdict.Word(), row.Aircraft, row.RunId, $"{row.EndTime.ToDateTime():yyyy-MM-dd HH:mm}",
        row.HasInitialGap ? $"{row.InitialGap:F3}" : "", row.HasMargin ? $"{row.Margin:F3}" : "",
        row.HasFasteners ? $"{row.Fasteners}" : "", Words.Some(row.Added),
        RecordText.Of(row.Template, row.TemplateDepartures),
        string.Join(", ", outside.Select(chart => chart.Measure)),
    ];

    private void WriteText(GetTrendsResponse trends)
    {
        if (trends.Rows.Count == 0)
            return;

        Terminal.WriteTable(
            [
                "Verdict", "Aircraft", "Run", "Ended (UTC)", "Initial gap", "Margin", "Fasteners", "Added", "Template",
                "Beyond a limit",
            ],
            trends.Rows.Select((row, index) => CellsOf(row, TrendTable.OutsideIn(trends, index))));
        string holes = string.Join(", ", trends.Holes.Select(hole => $"{hole.Hole} on {hole.Aircraft}"));
        bool hasLimits = trends.Charts.Any(chart => chart.HasCentre);
        Terminal.WriteFacts(
        [
            .. trends.Charts.Where(chart => chart.HasCentre).Select(chart => (chart.Title, TrendText.Limits(chart))),
            ("Added most", holes.Length > 0 ? $"{holes} of {trends.Rows.Count:N0} aircraft" : "none"),
            .. trends.Findings.Select(finding => ("Finding", finding)),
            .. hasLimits && trends.Findings.Count == 0 ? [("Finding", "no drift")] : Array.Empty<(string, string)>(),
        ]);
    }
}
