using System.CommandLine;
using FixtureMesh.Cli.Commands;
using FixtureMesh.Cli.Output;
using FixtureMesh.Formats;
using FixtureMesh.V1;

namespace FixtureMesh.Cli.Features.Records;

internal sealed class ImportCommand : MeshCommand
{
    private readonly Argument<string> _file =
        new("FILE") { Description = "An archive that 'retire' or 'export' wrote." };

    public ImportCommand(Terminal terminal)
        : base("import", "Bring a retired, lost or damaged run back from its archive.", terminal) => Add(_file);

    protected override async Task<int> UseMeshAsync(CancellationToken cancellation)
    {
        string path = Line.GetRequiredValue(_file);
        await using Stream archive = InputFile.Open(path);
        ImportRunResponse imported = await VerifyCommand.NamingTheFileAsync(
            path, async () => await (await ClientAsync()).ImportAsync(archive, cancellation));
        Run run = imported.Run;
        string record =
            imported.WasPresent ? "the store held its events already" : "brought back; the archive verifies";
        return Print(
            json =>
            {
                json.WriteRun(run);
                json.WriteBoolean("wasPresent", imported.WasPresent);
            },
            () => Terminal.WriteFacts([.. VerdictText.Facts(run, record), ("Run", run.RunId)]));
    }
}
