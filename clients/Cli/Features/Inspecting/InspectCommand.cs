using System.CommandLine;
using System.Text.RegularExpressions;
using FixtureMesh.Cli.Commands;
using FixtureMesh.Cli.Output;
using FixtureMesh.Formats.Gaps;
using FixtureMesh.Formats.Readings;
using FixtureMesh.Sdk;
using FixtureMesh.V1;
using FixtureMesh.Wire;
using Grpc.Core;

namespace FixtureMesh.Cli.Features.Inspecting;

internal sealed partial class InspectCommand : MeshCommand
{
    private readonly Argument<string> _run = Inputs.Run();

    private readonly Option<string> _readings = new("--readings")
    {
        Description = "A table with a gap in each row, such as 0.12 or <0.05, and its point, node, hole or place.",
        HelpName = "FILE",
        Required = true,
    };

    private readonly Option<double?> _uncertainty = Inputs.Amount(
        "--reading-uncertainty",
        "MM",
        $"The standard deviation of a reading's error. [default: {WireReadings.UsualUncertainty}]");

    private readonly Option<string[]> _checked =
        Inputs.Holes("--checked", "The fasteners that were checked by hand, and are in place and tight.");

    private readonly Option<string> _inspector = Inputs.Text<string>("--inspector", "NAME", "Who took the readings.");

    private readonly Option<string> _requestId = Inputs.Text<string>(
        "--request-id", "ID", "Name this call. Giving the same name again returns the same inspection.");

    private readonly Option<string> _unit = Inputs.Choice(
        "--gap-unit", "The unit of the readings, if the table names none. [default: mm]", [.. GapFiles.UnitNames]);

    private readonly Option<string> _column =
        Inputs.Text<string>("--gap-column", "HEADING", "The column that holds the readings.");

    private readonly Option<string> _sheet =
        Inputs.Text<string>("--gap-sheet", "NAME", "The sheet of a workbook to read.");

    private readonly Option<string> _mark =
        Inputs.Text<string>("--decimal-mark", ".|,", "The decimal mark, if the numbers do not show it.");

    private readonly Option<string> _headings =
        Inputs.Text<string>("--headings", "H1,H2", "The headings of a table that has none, as in point,gap.");

    private readonly Option<string[]> _readAs = Inputs.Text<string[]>(
        "--read-as", "USE=HEADING",
        "Read a column as x, y, z, node, hole or ignored, as in hole=Location. Repeat it for each.");

    public InspectCommand(Terminal terminal)
        : base("inspect", "Judge a run's aircraft as built, from readings of its gap, and record them.", terminal) =>
        Add(_run, _readings, _uncertainty, _checked, _inspector, _requestId, _unit, _column, _readAs, _headings,
            _sheet, _mark);

    protected override async Task<int> UseMeshAsync(CancellationToken cancellation)
    {
        (string runId, string path) = (Line.GetRequiredValue(_run), Line.GetRequiredValue(_readings));
        FixtureMeshClient client = await ClientAsync();
        Run run = (await client.Runs.GetRunAsync(new() { RunId = runId }, cancellationToken: cancellation)).Run;
        Joint joint = (await ReadStoredAsync(run.Spec.ModelId, cancellation)).Joint;
        var table = new ReadingTable(FileAt(path), joint, run.Findings?.Inspection?.Points ?? []);
        table.Warnings.ForEach(Terminal.Warn);
        var request = new InspectRequest
        {
            RunId = runId,
            Readings = { table.Readings },
            Inspector = Line.GetValue(_inspector) ?? "",
            Checked = { Line.GetValue(_checked) ?? [] },
            RequestId = Line.GetValue(_requestId) ?? "",
            Source =
                string.Concat(Path.GetFileName(path).Where(letter => !char.IsControl(letter)).Take(Limits.NameLength)),
        };
        if (Line.GetValue(_uncertainty) is double uncertainty)
            request.ReadingUncertainty = uncertainty;

        Terminal.ShowProgress("Weighing the readings");
        Inspection inspection = await SendAsync(client, request, table, cancellation);
        return Print(json => json.WriteInspection(inspection), () => InspectionOutput.Print(inspection, Terminal));
    }

    private static async Task<Inspection> SendAsync(
        FixtureMeshClient client, InspectRequest request, ReadingTable table, CancellationToken cancellation)
    {
        try
        {
            return (await client.Inspections.InspectAsync(request, cancellationToken: cancellation)).Inspection;
        }
        catch (RpcException refusal) when (OfAReading().Match(refusal.Status.Detail) is { Success: true } found)
        {
            throw table.ErrorAt(int.Parse(found.Groups["index"].Value), found.Groups["cause"].Value);
        }
    }

    private GapFiles FileAt(string path) => JointInput.Checked(new GapFiles([path])
    {
        Unit = Line.GetValue(_unit),
        Columns = Line.GetValue(_column) is string column ? [column] : [],
        Sheets = Line.GetValue(_sheet) is string sheet ? [sheet] : [],
        ReadAs = Line.GetValue(_readAs) ?? [],
        Headings = Line.GetValue(_headings),
        DecimalMark = Line.GetValue(_mark),
    });

    [GeneratedRegex(@"^readings\[(?<index>\d+)\]: (?<cause>.*)")]
    private static partial Regex OfAReading();
}
