using FixtureMesh.History.Runs;
using FixtureMesh.V1;
using Google.Protobuf;

namespace FixtureMesh.Optimizer.Audit;

/// <summary>A history fails a check.</summary>
/// <param name="position">The place of the event at fault, if it is one event.</param>
internal sealed class AuditFault(long? position, string problem) : Exception(position is null ? problem : $"event {position}: {problem}")
{
    public long? Position => position;
}

/// <summary>Checks that events are whole, in order and linked, with no regard to what they say.</summary>
/// <param name="runId">The run that the events must belong to, or null to take the first event's word.</param>
internal sealed class ChainCheck(string? runId)
{
    public ChainedEvent? Head { get; private set; }

    public long Count => Head?.Event.Sequence + 1 ?? 0;

    public ChainedEvent Next(ReadOnlySpan<byte> stored)
    {
        ChainedEvent next = ChainedEvent.Open(stored, Count, runId);
        runId = next.Event.RunId;
        next.RequireFollows(Head);
        Require(
            next.Event.FormatVersion >= (Head?.Event.FormatVersion ?? 1),
            "its format is older than that of the event before it");
        Require(Head?.Event.Finished is null, "it comes after the run's end");
        Require(next.Event.Signer.IsEmpty || next.IsSigned, "its signature is not that of the key which it names");
        return Head = next;
    }

    /// <summary>Checks that the history has ended, and ends where the receipt says.</summary>
    public void End(string receipt)
    {
        Require(Head?.Event.Finished is not null, "it is missing: the history has no end, so it was cut off, or the run has not finished");
        if (receipt.Length > 0 && !receipt.Equals(Head!.Hash, StringComparison.OrdinalIgnoreCase))
            throw new AuditFault(
                null, $"the history ends in the hash {Head.Hash}, not in the receipt's, so it is not the history that the receipt was given for");
    }

    /// <summary>Checks that one of these keys signed the receipt, if any are given.</summary>
    public void RequireSigner(IReadOnlyCollection<ByteString> trusted)
    {
        ByteString signer = Head!.Event.Signer;
        if (trusted.Count == 0 || trusted.Contains(signer))
            return;
        throw new AuditFault(null, signer.IsEmpty
            ? "the run is not signed, so nothing shows that it is the original"
            : $"the run is signed by the key {Signatures.IdOf(signer)}, which is not among those that were given");
    }

    private void Require(bool holds, string problem)
    {
        if (!holds)
            throw new AuditFault(Count, problem);
    }
}
