using System.Security.Cryptography;
using FixtureMesh.V1;
using Google.Protobuf;

namespace FixtureMesh.History.Runs;

/// <summary>An event together with its stored form.</summary>
public sealed record ChainedEvent(RunEvent Event, SealedEvent Sealed)
{
    public const int FormatVersion = 1;

    public string Hash => Convert.ToHexStringLower(Sealed.Hash.Span);

    /// <summary>Numbers an event, links it to <paramref name="previous"/> and hashes it. The event is changed.</summary>
    public static ChainedEvent Seal(RunEvent added, ChainedEvent? previous)
    {
        added.FormatVersion = FormatVersion;
        added.Sequence = previous?.Event.Sequence + 1 ?? 0;
        added.PreviousHash = previous?.Sealed.Hash ?? ByteString.Empty;
        byte[] body = added.ToByteArray();
        return new ChainedEvent(added, new SealedEvent { Body = UnsafeByteOperations.UnsafeWrap(body), Hash = ByteString.CopyFrom(SHA256.HashData(body)) });
    }

    /// <summary>Decodes stored bytes. It does not check the hash: that is the verifier's job.</summary>
    /// <exception cref="UnreadableHistoryException">The bytes are no event, or are of a newer format.</exception>
    public static ChainedEvent Open(ReadOnlySpan<byte> stored, long position)
    {
        try
        {
            SealedEvent seal = SealedEvent.Parser.ParseFrom(stored);
            RunEvent opened = RunEvent.Parser.ParseFrom(seal.Body);
            return opened.FormatVersion <= FormatVersion
                ? new ChainedEvent(opened, seal)
                : throw new UnreadableHistoryException(
                    $"event {position} has format version {opened.FormatVersion}, and this FixtureMesh reads up to {FormatVersion}; upgrade it");
        }
        catch (InvalidProtocolBufferException)
        {
            throw new UnreadableHistoryException($"event {position} is damaged: its bytes cannot be decoded");
        }
    }
}

public sealed class UnreadableHistoryException(string message) : Exception(message);
