using FixtureMesh.V1;

namespace FixtureMesh.History.Ledgers;

/// <summary>
/// The ledger's approvals, withdrawals and restores. They are found by following each entry's pointer to the one
/// before,
/// and not from an index, from which one could be deleted unnoticed.
/// </summary>
public sealed class Decisions(Ledger ledger)
{
    private volatile SealedEntry[] _known = [];

    /// <summary>
    /// Oldest first. One that is damaged or gone is among them, with its <see cref="SealedEntry.Damage"/>.
    /// </summary>
    public async Task<IReadOnlyList<SealedEntry>> AllAsync(CancellationToken cancellation)
    {
        SealedEntry[] known = _known;
        Stack<SealedEntry> newer = [];
        for (long position = LatestAt(await ledger.HeadAsync(cancellation)); position > 0;)
        {
            SealedEntry found = await ledger.FindAsync(position, cancellation) ?? SealedEntry.Gone(position);
            if (known is [.., { Damage: null } last] && last.Hash == found.Hash)
                return newer.Count == 0 ? known : _known = [.. known, .. newer];

            newer.Push(found);
            position = found.Damage is null
                ? Math.Min(found.Entry.LastDecision, position - 1)
                : LatestAt(await ledger.FindAsync(position - 1, cancellation) ?? SealedEntry.Gone(position - 1));
        }

        return _known = [.. newer];
    }

    /// <summary>Oldest first.</summary>
    public async Task<List<SealedEntry>> RestoresAsync(CancellationToken cancellation) =>
        [.. (await AllAsync(cancellation)).Where(each => each.Entry.Restored is not null)];

    /// <summary>The first restore since a checkpoint that the ledger no longer holds, if one is recorded.</summary>
    public async Task<Restore?> RestoreThatLostAsync(Checkpoint lost, CancellationToken cancellation) =>
        (await RestoresAsync(cancellation))
        .Find(each => each.Checkpoint.Time >= lost.Time && each.Position <= lost.Entries)?.Entry.Restored;

    /// <summary>
    /// The place of the latest decision up to and with an entry. One that cannot be read may be a decision.
    /// </summary>
    internal static long LatestAt(SealedEntry? entry) => entry switch
    {
        null => 0,
        { Damage: not null } => entry.Position,
        { Entry: { Approved: not null } or { Withdrawn: not null } or { Restored: not null } } => entry.Position,
        _ => entry.Entry.LastDecision,
    };
}
