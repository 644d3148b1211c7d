using FixtureMesh.History.Runs;
using FixtureMesh.History.Stores;
using FixtureMesh.V1;
using Google.Protobuf;

namespace FixtureMesh.History.Ledgers;

/// <summary>An entry of the ledger together with its stored form.</summary>
/// <param name="Damage">Why it cannot be read. Then the entry is empty, and the hash is that of its bytes.</param>
public sealed record SealedEntry(long Position, LedgerEntry Entry, SealedEvent Sealed, string? Damage = null)
{
    private const int FormatVersion = 1;

    public string Hash => Convert.ToHexStringLower(Sealed.Hash.Span);

    public Checkpoint Checkpoint => new(Position + 1, Entry.Time?.ToDateTimeOffset() ?? default, Hash);

    /// <summary>Whether it has the signature of the key that it names. Anyone can name a key of their own.</summary>
    public bool IsSigned => Signatures.Holds(Sealed.Signature, Hash, Entry.Signer);

    /// <summary>Numbers an entry, links it to the one before, and hashes it. The entry is changed.</summary>
    public static SealedEntry Seal(LedgerEntry entry, SealedEntry? previous, Signer? signer)
    {
        entry.FormatVersion = FormatVersion;
        entry.Sequence = previous?.Position + 1 ?? 0;
        entry.PreviousHash = previous?.Hash ?? "";
        entry.LastDecision = Decisions.LatestAt(previous);
        entry.Signer = signer?.PublicKey ?? ByteString.Empty;
        var made = new SealedEntry(entry.Sequence, entry, ChainedEvent.SealOf(entry.ToByteString()));
        made.Sealed.Signature = signer?.Sign(made.Hash) ?? ByteString.Empty;
        return made;
    }

    /// <summary>Damage is returned and not thrown, since one bad entry must not hide those after it.</summary>
    public static SealedEntry Open(StoredEvent stored)
    {
        try
        {
            SealedEntry opened = OpenCopy(stored.Data, how => new InvalidDataException(how));
            return opened.Position == stored.Position
                ? opened
                : throw new InvalidDataException($"entry {opened.Position} stands in its place");
        }
        catch (InvalidDataException damage)
        {
            SealedEvent seal = ChainedEvent.SealOf(ByteString.CopyFrom(stored.Data));
            string problem = $"entry {stored.Position} of the ledger is damaged: {damage.Message}";
            return new SealedEntry(stored.Position, new LedgerEntry(), seal, problem);
        }
    }

    /// <summary>Opens an entry wherever it is kept, and takes its word for its place.</summary>
    /// <exception cref="UnreadableHistoryException">It is of a newer format.</exception>
    internal static SealedEntry OpenCopy(byte[] stored, Func<string, Exception> damaged)
    {
        (LedgerEntry entry, SealedEvent seal) = ChainedEvent.Unseal(stored, LedgerEntry.Parser, damaged);
        if (entry.FormatVersion > FormatVersion)
        {
            throw new UnreadableHistoryException($"the ledger has format version {entry.FormatVersion}, "
                + $"and this FixtureMesh reads up to {FormatVersion}; upgrade it");
        }

        return entry.Time is null ? throw damaged("it has no time") : new SealedEntry(entry.Sequence, entry, seal);
    }

    internal static SealedEntry Gone(long position) =>
        new(position, new LedgerEntry(), new SealedEvent(), $"entry {position} of the ledger is gone");

    internal NewEvent ToEvent() => new(Entry.KindCase.ToString(), Sealed.ToByteArray());
}
