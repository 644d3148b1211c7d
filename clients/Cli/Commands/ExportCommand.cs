using System.CommandLine;
using FixtureMesh.Cli.Features.Shims;
using FixtureMesh.Cli.Output;
using FixtureMesh.Documents;
using FixtureMesh.Documents.Shims;
using FixtureMesh.Sdk;
using FixtureMesh.V1;

namespace FixtureMesh.Cli.Commands;

internal sealed class ExportCommand : MeshCommand
{
    private readonly Argument<string> _run = Inputs.Run();
    private readonly Option<string> _out = new("--out")
    {
        Description = "The archive to write. A .pdf gets the fitter's sheet instead, a .csv the work instruction, "
            + "and a .dxf the shims' outlines.",
        HelpName = "FILE",
        Required = true,
    };
    private readonly SheetOptions _sheet = new();
    private readonly Option<string> _shimTable = ShimOptions.TableOption();

    public ExportCommand(Terminal terminal)
        : base("export", "Write a run and its model as one file, which verifies with no server or data.", terminal) =>
        Add(_run, _out, _sheet.Paper, _shimTable);

    public static async Task SaveAsync(
        FixtureMeshClient client, string runId, ExportFormat format, OutputFile file, CancellationToken cancellation)
    {
        await client.ExportAsync(runId, format, file.Stream, cancellation);
        file.Commit();
    }

    protected override async Task<int> UseMeshAsync(CancellationToken cancellation)
    {
        (string runId, string path) = (Line.GetRequiredValue(_run), Line.GetRequiredValue(_out));
        if (path.EndsWith(".html", StringComparison.OrdinalIgnoreCase))
            throw new UsageException("--out: this writes an archive; 'report RUN --out FILE.html' writes the report");
        FixtureMeshClient client = await ClientAsync();
        using OutputFile file = Outputs.Open(path);
        using OutputFile? table = Outputs.OpenIfGiven(Line.GetValue(_shimTable));
        if (table is not null)
            await SaveShimsAsync(client, runId, ExportFormat.ShimTable, table, cancellation);
        Run run = await WriteAsync(client, runId, path, file, cancellation);
        return Print(
            json =>
            {
                json.WriteVerdict(run.Assessment);
                json.WriteString("runId", runId);
                json.WriteString("file", path);
                json.WriteString("headHash", run.HeadHash);
                json.WriteSignature(run.Signature, run.SigningKeyId);
            },
            () => Terminal.WriteFacts([.. VerdictText.Facts(run), ("File", path), .. ResultText.ReceiptFacts(run)]));
    }

    private static async Task<Run> SaveShimsAsync(
        FixtureMeshClient client, string runId, ExportFormat format, OutputFile file, CancellationToken cancellation)
    {
        Run run = await client.AssessedRunAsync(runId, cancellation);
        await RunShims.WriteAsync(client, run, format, file.Stream, cancellation);
        file.Commit();
        return run;
    }

    /// <summary>Only what goes to the shop floor needs a solver, so an archive can be saved while none is up.</summary>
    private async Task<Run> WriteAsync(
        FixtureMeshClient client, string runId, string path, OutputFile file, CancellationToken cancellation)
    {
        if (SheetOptions.IsSheet(path))
        {
            Run run = await client.AssessedRunAsync(runId, cancellation);
            await _sheet.SaveAsync(Line, client, run, file, Terminal, cancellation);
            return run;
        }

        if (path.EndsWith(".dxf", StringComparison.OrdinalIgnoreCase))
            return await SaveShimsAsync(client, runId, ExportFormat.ShimOutlines, file, cancellation);
        if (path.EndsWith(".csv", StringComparison.OrdinalIgnoreCase))
        {
            await SaveAsync(client, runId, ExportFormat.WorkInstruction, file, cancellation);
            return await client.AssessedRunAsync(runId, cancellation);
        }

        await SaveAsync(client, runId, ExportFormat.Archive, file, cancellation);
        return await client.RecordedRunAsync(runId, cancellation);
    }
}
