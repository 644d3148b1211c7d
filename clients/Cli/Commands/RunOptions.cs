using System.CommandLine;
using FixtureMesh.Cli.Features.Templates;
using FixtureMesh.Cli.Output;
using FixtureMesh.Formats.Joints;
using FixtureMesh.Sdk;
using FixtureMesh.V1;

namespace FixtureMesh.Cli.Commands;

/// <summary>
/// The options of a command that makes one run: its template, its id, and the file for the shop floor.
/// </summary>
internal sealed class RunOptions
{
    private readonly Option<string> _runId = new("--run-id")
    {
        Description = "Name the run. Giving the same id again resumes it, or returns its result.",
        HelpName = "ID",
    };

    private readonly Option<string> _out = new("--out")
    {
        Description = "Write the work instruction: as a table, or as a sheet for the shop floor.",
        HelpName = "FILE.csv|pdf",
    };

    private readonly SheetOptions _sheet = new();
    private readonly Option<string> _template = TemplateOption.OfARun();

    public Option[] All => [_template, _runId, _out, _sheet.Paper];

    public TemplateUse? TemplateIn(ParseResult line) =>
        line.GetValue(_template) is string name ? new TemplateUse { Name = name } : null;

    /// <summary>It is opened before the run, so that a path that cannot be written costs no search.</summary>
    public OutputFile? OpenInstruction(ParseResult line, Outputs outputs) => outputs.OpenIfGiven(line.GetValue(_out));

    public StartRunRequest ToRequest(ParseResult line, RunSpec spec, JointDraft draft) => new()
    {
        RunId = line.GetValue(_runId) ?? "",
        Spec = spec,
        MeasurementWarnings = { OldServers.UnrecordedWarnings(draft) },
    };

    public async Task SaveInstructionAsync(
        ParseResult line, FixtureMeshClient client, Run run, OutputFile? file, Terminal terminal)
    {
        if (file is null)
            return;
        if (SheetOptions.IsSheet(line.GetValue(_out)))
            await _sheet.SaveAsync(line, client, run, file, terminal, CancellationToken.None);
        else
            await ExportCommand.SaveAsync(
                client, run.RunId, ExportFormat.WorkInstruction, file, CancellationToken.None);
    }
}
