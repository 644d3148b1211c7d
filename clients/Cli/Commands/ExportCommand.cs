using System.CommandLine;
using FixtureMesh.Cli.Output;
using FixtureMesh.Sdk;
using FixtureMesh.V1;

namespace FixtureMesh.Cli.Commands;

internal sealed class ExportCommand : MeshCommand
{
    private readonly Argument<string> _run = Inputs.Run();
    private readonly Option<string> _out = new("--out") { Description = "The file to write.", HelpName = "FILE", Required = true };

    public ExportCommand(Terminal terminal)
        : base("export", "Write a run and its model as one file, which verifies with no server or data.", terminal) => Add(_run, _out);

    public static async Task SaveAsync(
        FixtureMeshClient client, string runId, ExportFormat format, OutputFile file, CancellationToken cancellation)
    {
        await client.ExportAsync(runId, format, file.Stream, cancellation);
        file.Commit();
    }

    protected override async Task<int> UseMeshAsync(CancellationToken cancellation)
    {
        (string runId, string path) = (Line.GetRequiredValue(_run), Line.GetRequiredValue(_out));
        FixtureMeshClient client = await ClientAsync();
        using OutputFile file = Outputs.Open(path);
        await SaveAsync(client, runId, ExportFormat.Archive, file, cancellation);
        string head = (await client.Runs.GetRunAsync(new GetRunRequest { RunId = runId }, cancellationToken: cancellation)).Run.HeadHash;
        return Print(
            json =>
            {
                json.WriteString("runId", runId);
                json.WriteString("file", path);
                json.WriteString("headHash", head);
            },
            () => Terminal.WriteFacts([("File", path), ("Head hash", head)]));
    }
}
