using System.Security.Cryptography;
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
        SealedEvent seal;
        try
        {
            seal = SealedEvent.Parser.ParseFrom(stored);
        }
        catch (InvalidProtocolBufferException)
        {
            throw new AuditFault(Count, "its bytes cannot be decoded");
        }

        // Anything beside the two fields would be covered by no hash.
        Require(SHA256.HashData(seal.Body.Span).AsSpan().SequenceEqual(seal.Hash.Span)
            && stored.SequenceEqual(new SealedEvent { Body = seal.Body, Hash = seal.Hash }.ToByteArray()), "its bytes do not match its hash, so it was changed");
        ChainedEvent next = ChainedEvent.Open(stored, Count);
        RunEvent happened = next.Event;
        Require(happened.Sequence == Count, $"event {happened.Sequence} stands in its place, so events were dropped or reordered");
        Require(happened.PreviousHash.Equals(Head?.Sealed.Hash ?? ByteString.Empty), "it does not link to the event before it, so one of the two was replaced");
        Require(happened.RunId == (runId ??= happened.RunId), $"it belongs to run {happened.RunId}");
        Require(happened.KindCase != RunEvent.KindOneofCase.None && happened.Started is null == Count > 0, "a history has its request first, and only there");
        Require(Head?.Event.Finished is null, "it comes after the run's end");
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

    private void Require(bool holds, string problem)
    {
        if (!holds)
            throw new AuditFault(Count, problem);
    }
}
