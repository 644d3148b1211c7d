using System.CommandLine;
using FixtureMesh.Cli.Output;
using FixtureMesh.Documents;
using FixtureMesh.Sdk;
using FixtureMesh.V1;
using FixtureMesh.Web.Reports;

namespace FixtureMesh.Cli.Commands;

internal sealed class ReportCommand : MeshCommand
{
    private readonly Argument<string> _run = Inputs.Run();
    private readonly Option<string> _out = new("--out") { Description = "The file to write.", HelpName = "FILE.html", Required = true };

    public ReportCommand(Terminal terminal)
        : base("report", "Write a run as one page that opens offline: its maps, its timeline and its verdict.", terminal) => Add(_run, _out);

    protected override async Task<int> UseMeshAsync(CancellationToken cancellation)
    {
        string path = Line.GetRequiredValue(_out);
        if (SheetOptions.IsSheet(path))
            throw new UsageException("--out: a report is HTML; 'export RUN --out FILE.pdf' writes the fitter's sheet");
        FixtureMeshClient client = await ClientAsync();
        Run run = await client.AssessedRunAsync(Line.GetRequiredValue(_run), cancellation);
        using OutputFile output = Outputs.Open(path);
        Verdict verdict = await RunReporter.WriteAsync(client, run, output.Stream, cancellation);
        output.Commit();
        if (!verdict.Valid)
            Terminal.Warn($"the run does not verify, and the report says so: {verdict.Problem}");
        return Print(
            json =>
            {
                json.WriteVerdict(verdict.Valid ? run.Assessment : null);
                json.WriteString("file", path);
                json.WriteBoolean("valid", verdict.Valid);
            },
            () => Terminal.WriteFacts(
            [
                .. verdict.Valid ? VerdictText.Facts(run, "intact") : VerdictText.OfBrokenRecord(verdict.Problem),
                ("File", path),
            ]));
    }
}
