using FixtureMesh.History.Runs;
using FixtureMesh.V1;
using Google.Protobuf;

namespace FixtureMesh.History.Inspections;

/// <summary>An inspection together with its stored form.</summary>
public sealed record SealedInspection(Inspection Record, SealedEvent Sealed)
{
    private const int FormatVersion = 1;
    private const string Mark = ".i";

    public string Hash => Convert.ToHexStringLower(Sealed.Hash.Span);

    /// <summary>Its place among the inspections of its run, from 0.</summary>
    public long Position => PartsOf(Record.InspectionId)!.Value.Position;

    /// <summary>Null if this is not the id of an inspection.</summary>
    public static (string RunId, long Position)? PartsOf(string id)
    {
        int mark = id.LastIndexOf(Mark, StringComparison.Ordinal);
        if (mark <= 0 || !int.TryParse(id.AsSpan(mark + Mark.Length), out int number) || number <= 0)
            return null;
        return id == IdOf(id[..mark], number - 1) ? (id[..mark], number - 1) : null;
    }

    /// <summary>Names a record, links it to the one before, and hashes it. The record is changed.</summary>
    public static SealedInspection Seal(Inspection record, SealedInspection? previous, Signer? signer)
    {
        record.FormatVersion = FormatVersion;
        record.InspectionId = IdOf(record.Request.RunId, previous?.Position + 1 ?? 0);
        record.PreviousHash = previous?.Hash ?? "";
        record.Signer = signer?.PublicKey ?? ByteString.Empty;
        var made = new SealedInspection(record, ChainedEvent.SealOf(record.ToByteString()));
        made.Sealed.Signature = signer?.Sign(made.Hash) ?? ByteString.Empty;
        return made;
    }

    /// <summary>Decodes stored bytes, and checks them against their hash, their place and their signature.</summary>
    /// <exception cref="UnreadableHistoryException">The record is damaged, or of a newer format.</exception>
    public static SealedInspection Open(ReadOnlySpan<byte> stored, string runId, long position)
    {
        string id = IdOf(runId, position);
        (Inspection record, SealedEvent seal) = ChainedEvent.Unseal(stored, Inspection.Parser, how => Damaged(id, how));
        var opened = new SealedInspection(record, seal);
        if (record.FormatVersion > FormatVersion)
        {
            throw new UnreadableHistoryException($"inspection {id} has format version {record.FormatVersion}, "
                + $"and this FixtureMesh reads up to {FormatVersion}; upgrade it");
        }

        if (record.InspectionId != id || record.Request?.RunId != runId)
            throw Damaged(id, $"{record.InspectionId} stands in its place, so records were dropped or reordered");
        if (record is not { Findings.Weighing: not null, Spec: not null })
            throw Damaged(id, "its findings are missing");
        bool isAsSigned = record.Signer.IsEmpty
            ? opened.Sealed.Signature.IsEmpty
            : Signatures.Holds(opened.Sealed.Signature, opened.Hash, record.Signer);
        return isAsSigned ? opened : throw Damaged(id, "its signature is not that of the key which it names");
    }

    /// <summary>Opens all the inspections of a run, and checks that each links to the one before.</summary>
    public static SealedInspection[] OpenAll(IReadOnlyList<ReadOnlyMemory<byte>> stored, string runId)
    {
        SealedInspection[] all = [.. stored.Select((bytes, position) => Open(bytes.Span, runId, position))];
        foreach ((int position, SealedInspection next) in all.Index())
        {
            if (next.Record.PreviousHash != (position > 0 ? all[position - 1].Hash : ""))
                throw Damaged(next.Record.InspectionId, "it does not link to the one before it");
        }

        return all;
    }

    private static string IdOf(string runId, long position) => $"{runId}{Mark}{position + 1}";

    private static UnreadableHistoryException Damaged(string id, string how) =>
        new($"inspection {id} is damaged: {how}; restore it from a backup");
}
