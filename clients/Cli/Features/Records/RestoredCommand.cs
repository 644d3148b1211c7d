using System.CommandLine;
using FixtureMesh.Cli.Commands;
using FixtureMesh.Cli.Output;
using FixtureMesh.V1;
using FixtureMesh.Wording.Records;

namespace FixtureMesh.Cli.Features.Records;

internal sealed class RestoredCommand : MeshCommand
{
    private readonly Option<string> _reason = Inputs.Text<string>("--reason", "TEXT", "Why, and from which backup.");

    public RestoredCommand(Terminal terminal)
        : base("restored", "Record a restore from a backup. Runs that are under way end as failed.", terminal) =>
        Add(_reason);

    protected override async Task<int> UseMeshAsync(CancellationToken cancellation)
    {
        var request = new RecordRestoreRequest { Reason = Line.GetValue(_reason) ?? "" };
        Restore restore =
            (await (await ClientAsync()).Records.RecordRestoreAsync(request, cancellationToken: cancellation)).Restore;
        return Print(json => json.WriteRestore(restore), () => Terminal.WriteFacts(
        [
            ("Restore", RecordText.Of(restore)),
            ("Feed", $"an MES that has read further goes on after the cursor {restore.KeptCheckpoint}"),
        ]));
    }
}
