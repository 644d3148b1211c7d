using System.CommandLine;
using FixtureMesh.Cli.Output;
using FixtureMesh.Cli.Reporting;
using FixtureMesh.Sdk;
using FixtureMesh.V1;

namespace FixtureMesh.Cli.Commands;

internal sealed class ReportCommand : MeshCommand
{
    private readonly Argument<string> _run = Inputs.Run();
    private readonly Option<string> _out = new("--out") { Description = "The file to write.", HelpName = "FILE.html", Required = true };

    public ReportCommand(Terminal terminal)
        : base("report", "Write a run as one page that opens offline: its maps, its timeline and its verdict.", terminal) => Add(_run, _out);

    protected override async Task<int> UseMeshAsync(CancellationToken cancellation)
    {
        FixtureMeshClient client = await ClientAsync();
        Run run = (await client.Runs.GetRunAsync(new GetRunRequest { RunId = Line.GetRequiredValue(_run) }, cancellationToken: cancellation)).Run;
        string path = Line.GetRequiredValue(_out);
        using OutputFile output = Outputs.Open(path);
        Verdict verdict;
        using (var file = new ReportFile(output.Stream, run.RunId))
            verdict = await new RunReporter(client, run, file, cancellation).WriteAsync();
        output.Commit();
        if (!verdict.Valid)
            Terminal.Warn($"the run does not verify, and the report says so: {verdict.Problem}");
        return Print(
            json =>
            {
                json.WriteString("file", path);
                json.WriteBoolean("valid", verdict.Valid);
            },
            () => Terminal.WriteFacts([("File", path)]));
    }
}
