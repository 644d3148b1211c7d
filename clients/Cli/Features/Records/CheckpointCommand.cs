using FixtureMesh.Cli.Commands;
using FixtureMesh.Cli.Output;
using FixtureMesh.V1;

namespace FixtureMesh.Cli.Features.Records;

internal sealed class CheckpointCommand(Terminal terminal) : MeshCommand(
    "checkpoint", "Print one word that fixes all that the store holds now. Keep it elsewhere, for 'verify --all'.",
    terminal)
{
    protected override async Task<int> UseMeshAsync(CancellationToken cancellation)
    {
        GetCheckpointResponse latest =
            await (await ClientAsync()).Records.GetCheckpointAsync(new(), cancellationToken: cancellation);
        if (latest.Checkpoint.Length == 0)
            throw new UsageException("this store has no ledger yet, so it has no checkpoint");
        return Print(
            json =>
            {
                json.WriteString("checkpoint", latest.Checkpoint);
                json.WriteSignature(latest.Signature, latest.SigningKeyId);
            },
            () => Terminal.WriteLine(latest.Checkpoint));
    }
}
