using System.Security.Cryptography;
using FixtureMesh.V1;
using Google.Protobuf;

namespace FixtureMesh.History.Runs;

/// <summary>An event together with its stored form.</summary>
public sealed record ChainedEvent(RunEvent Event, SealedEvent Sealed)
{
    /// <summary>The newest format. Only a run that release 1.1 would misread needs it.</summary>
    public const int FormatVersion = 3;

    public const string MisreadByAnOlderRelease = "an optimizer of release 1.1 or 1.0 took this run, and ignored a "
        + "part of its request or its joint, so it has no result; start it again under a new id";

    private const int FormatWithNoUncertainty = 2;

    public string Hash => Convert.ToHexStringLower(Sealed.Hash.Span);

    /// <summary>Whether it has the signature of the key that it names. Anyone can name a key of their own.</summary>
    public bool IsSigned => Signatures.Holds(Sealed.Signature, Hash, Event.Signer);

    /// <summary>What the next event must give as the hash of the first.</summary>
    public ByteString FirstHashOfNext => Event is { Sequence: 0, FormatVersion: > 1 } ? Sealed.Hash : Event.FirstHash;

    /// <summary>Numbers an event, links it to <paramref name="previous"/> and hashes it. The event is changed.</summary>
    public static ChainedEvent Seal(RunEvent added, ChainedEvent? previous, Signer? signer = null)
    {
        bool needsNewest = IsBeyondOlderReleases(added.Started) || previous?.Event.FormatVersion == FormatVersion;
        added.FormatVersion = needsNewest ? FormatVersion : FormatWithNoUncertainty;
        added.Signer = signer?.PublicKey ?? ByteString.Empty;
        added.Sequence = previous?.Event.Sequence + 1 ?? 0;
        added.PreviousHash = previous?.Sealed.Hash ?? ByteString.Empty;
        added.FirstHash = previous?.FirstHashOfNext ?? ByteString.Empty;
        var chained = new ChainedEvent(added, SealOf(UnsafeByteOperations.UnsafeWrap(added.ToByteArray())));
        chained.Sealed.Signature = signer?.Sign(chained.Hash) ?? ByteString.Empty;
        return chained;
    }

    /// <summary>Decodes stored bytes, and checks them against their hash and their place.</summary>
    /// <param name="runId">The run that the event must belong to, if that is known.</param>
    /// <exception cref="UnreadableHistoryException">The event is damaged, or of a newer format.</exception>
    public static ChainedEvent Open(ReadOnlySpan<byte> stored, long position, string? runId)
    {
        (RunEvent happened, SealedEvent seal) =
            Unseal(stored, RunEvent.Parser, how => new DamagedEventException(position, how));
        var opened = new ChainedEvent(happened, seal);
        if (happened.FormatVersion > FormatVersion)
        {
            throw new UnreadableHistoryException($"event {position} has format version {happened.FormatVersion}, "
                + $"and this FixtureMesh reads up to {FormatVersion}; upgrade it");
        }

        // An older release stores the fields that it does not know, so they would now seem to have been kept. It
        // never records which gaps a run used.
        if (happened.FormatVersion < FormatVersion && happened.Started is { Gaps: null } started
            && IsBeyondOlderReleases(started))
            throw new UnreadableHistoryException(MisreadByAnOlderRelease);

        string? problem = happened switch
        {
            _ when happened.Sequence != position =>
                $"event {happened.Sequence} stands in its place, so events were dropped or reordered",
            _ when happened.RunId != (runId ?? happened.RunId) => $"it belongs to run {happened.RunId}",
            _ when happened.KindCase == RunEvent.KindOneofCase.None || happened.Started is null == (position == 0) =>
                "a history has its request first, and only there",
            _ when happened.Signer.IsEmpty != opened.Sealed.Signature.IsEmpty => "its signature was removed or added",
            _ => null,
        };
        return problem is null ? opened : throw new DamagedEventException(position, problem);
    }

    /// <param name="previous">Null before the first event.</param>
    public void RequireFollows(ChainedEvent? previous)
    {
        bool isLinked = Event.PreviousHash.Equals(previous?.Sealed.Hash ?? ByteString.Empty)
            && Event.FirstHash.Equals(previous?.FirstHashOfNext ?? ByteString.Empty);
        if (!isLinked)
            throw new DamagedEventException(
                Event.Sequence, "it does not link to the event before it, so one of the two was replaced");
    }

    /// <summary>An older release would overlook each of these, and could give a false PASS.</summary>
    private static bool IsBeyondOlderReleases(RunStarted? started) =>
        started is not null && (started.Gaps?.MeasuredWith.Count > 0 || started.Spec.IsMisreadByRelease11());

    internal static SealedEvent SealOf(ByteString body) =>
        new() { Body = body, Hash = ByteString.CopyFrom(SHA256.HashData(body.Span)) };

    /// <summary>Decodes stored bytes, and checks them against their hash.</summary>
    internal static (T Body, SealedEvent Seal) Unseal<T>(
        ReadOnlySpan<byte> stored, MessageParser<T> parser, Func<string, Exception> damaged)
        where T : IMessage<T>
    {
        try
        {
            // All the bytes are compared, since anything beside the three fields would be covered by no check.
            SealedEvent found = SealedEvent.Parser.ParseFrom(stored), seal = SealOf(found.Body);
            seal.Signature = found.Signature;
            return stored.SequenceEqual(seal.ToByteArray())
                ? (parser.ParseFrom(seal.Body), seal)
                : throw damaged("its bytes do not match its hash, so it was changed");
        }
        catch (InvalidProtocolBufferException)
        {
            throw damaged("its bytes cannot be decoded");
        }
    }
}

public class UnreadableHistoryException(string message) : Exception(message);

public sealed class DamagedEventException(long position, string problem)
    : UnreadableHistoryException($"event {position} of the history is damaged: {problem}; restore it from a backup")
{
    public long Position => position;

    public string Problem => problem;
}
