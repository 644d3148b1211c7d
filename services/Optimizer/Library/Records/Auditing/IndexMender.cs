using FixtureMesh.History.Ledgers;
using FixtureMesh.History.Runs;
using FixtureMesh.History.Stores;

namespace FixtureMesh.Optimizer.Records.Auditing;

/// <summary>
/// Makes the lost copies of the ledger's entries again. A copy claims nothing new, so a reader may make it.
/// </summary>
/// <param name="after">The place in the ledger after which entries will be given.</param>
internal sealed class IndexMender(LedgerIndex index, long after)
{
    /// <summary>By joint: the places in the ledger of the ends that its stream holds.</summary>
    private readonly Dictionary<string, HashSet<long>> _ends = [];

    public long Mended { get; private set; }

    /// <summary>Returns the dossier of the entry's run, with the entry in it.</summary>
    /// <exception cref="UnreadableHistoryException">A copy is lost, and the store cannot be written.</exception>
    public async Task<Dossier> MendAsync(SealedEntry entry, CancellationToken cancellation)
    {
        if (entry.Entry.Ended?.Brief.JointName is string joint
            && !(await EndsOfAsync(joint, cancellation)).Contains(entry.Position))
            await CountAsync(index.MendJointAsync(entry, cancellation), entry);

        Dossier dossier = await index.DossierOfAsync(entry.Entry.RunId, cancellation);
        if (dossier.Entries.Any(copy => copy.Hash == entry.Hash))
            return dossier;

        await CountAsync(index.MendDossierAsync(entry, cancellation), entry);
        return await index.DossierOfAsync(entry.Entry.RunId, cancellation);
    }

    private async Task CountAsync(Task mending, SealedEntry entry)
    {
        try
        {
            await mending;
            Mended++;
        }
        catch (EventStoreException failure) when (!failure.IsTransient)
        {
            throw new UnreadableHistoryException(
                $"the ledger's index lacks entry {entry.Position}, and this account cannot put it back: "
                + failure.Message);
        }
    }

    private async Task<HashSet<long>> EndsOfAsync(string joint, CancellationToken cancellation)
    {
        // A copy that was made again stands out of order, so a few older ones do not end the search.
        const int Patience = 1000;
        int older = 0;
        return _ends.GetValueOrDefault(joint) ?? (_ends[joint] = await index.EndsOfJointAsync(joint, cancellation)
            .OfType<SealedEntry>()
            .Select(copy => copy.Position)
            .TakeWhile(position => position > after || ++older < Patience)
            .ToHashSetAsync(cancellationToken: cancellation));
    }
}
