using FixtureMesh.History.Ledgers;
using FixtureMesh.Hosting.Transport;
using FixtureMesh.V1;
using Grpc.Core;

namespace FixtureMesh.Optimizer.Records;

/// <summary>A sign that the store is not the one that was last written to, of which the ledger has no record.</summary>
/// <param name="Evidence">As in <see cref="Restore.Evidence"/>.</param>
/// <param name="Lost">
/// What the model store had seen, if the ledger lacks it. Otherwise the store is only a copy.
/// </param>
internal sealed record RestoreSign(string Evidence, Witness? Lost)
{
    /// <summary>For people. Null unless something is known to be lost.</summary>
    public string? Loss => Lost is null
        ? null
        : $"the history has lost records: its ledger had {Lost.Entries:N0} entries, up to the checkpoint "
            + $"{Lost.Checkpoint}, and no longer has the last of them. Restore a newer backup, or accept the loss with "
            + "'fixturemesh restored'";
}

/// <summary>The name of the event store, as in <see cref="Witness.StoreKey"/>.</summary>
internal sealed record StoreKey(string Text);

/// <summary>Compares the ledger with what the model store has seen of it, and keeps that up to date.</summary>
internal sealed class Witnesses(Ledger ledger, Peers peers, StoreKey key)
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(3);

    /// <exception cref="RpcException">The model store is down.</exception>
    public async Task<RestoreSign?> FindSignAsync(CancellationToken cancellation)
    {
        RestoreSign? sign = await CompareAsync(cancellation);
        return sign is null || await IsRecordedAsync(sign, cancellation) ? null : sign;
    }

    /// <summary>Has the latest entry noted, unless that would wipe out a sign.</summary>
    public async Task AdvanceAsync(CancellationToken cancellation)
    {
        RestoreSign? sign = await CompareAsync(cancellation);
        if (sign is not null && !await IsRecordedAsync(sign, cancellation))
            return;
        if (await ledger.HeadAsync(cancellation) is not SealedEntry head)
            return;

        var witness = new Witness
        {
            LedgerId = await ledger.IdAsync(cancellation),
            StoreKey = key.Text,
            Checkpoint = $"{head.Checkpoint}",
            Entries = head.Checkpoint.Entries,
        };
        var request = new PutWitnessRequest { Witness = witness, Replaces = sign is not null };
        await CallAsync(options => peers.Witness.PutWitnessAsync(request, options), cancellation);
    }

    /// <summary>Null from a model store of release 1.0 or 1.1, which keeps no notes.</summary>
    private static async Task<T?> CallAsync<T>(
        Func<CallOptions, AsyncUnaryCall<T>> call, CancellationToken cancellation)
        where T : class
    {
        try
        {
            return await call(new CallOptions(deadline: DateTime.UtcNow + Patience, cancellationToken: cancellation));
        }
        catch (RpcException failure) when (failure.StatusCode == StatusCode.Unimplemented)
        {
            return null;
        }
    }

    private async Task<RestoreSign?> CompareAsync(CancellationToken cancellation)
    {
        var request = new GetWitnessRequest { LedgerId = await ledger.IdAsync(cancellation), StoreKey = key.Text };
        GetWitnessResponse? seen =
            await CallAsync(options => peers.Witness.GetWitnessAsync(request, options), cancellation);
        if (seen?.Witness is not Witness witness || Checkpoint.Parse(witness.Checkpoint) is not Checkpoint last)
            return null;
        if (!await ledger.HoldsAsync(last, cancellation))
            return new RestoreSign($"the loss of {last}", witness);
        return seen.IsCopy ? new RestoreSign($"a copy at {last}", null) : null;
    }

    /// <summary>A later restore covers it too: a desk's own model store does not hear of the plant's.</summary>
    private async Task<bool> IsRecordedAsync(RestoreSign sign, CancellationToken cancellation)
    {
        DateTimeOffset? lostAt = Checkpoint.Parse(sign.Lost?.Checkpoint ?? "")?.Time.AddSeconds(1);
        return (await ledger.Decisions.RestoresAsync(cancellation))
            .Exists(restore => restore.Entry.Restored.Evidence == sign.Evidence || restore.Checkpoint.Time > lostAt);
    }
}
