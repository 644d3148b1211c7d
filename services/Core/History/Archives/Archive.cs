using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Text;
using FixtureMesh.History.Runs;
using FixtureMesh.V1;
using Google.Protobuf;

namespace FixtureMesh.History.Archives;

/// <summary>The file is not an archive that this version reads. An archive that is merely damaged is an <see cref="UnreadableHistoryException"/>.</summary>
public sealed class NotAnArchiveException(string message) : Exception(message);

/// <summary>The framing of an exported run, which audit.proto describes at ArchiveRecord.</summary>
public static class Archive
{
    private const string Title = "FixtureMesh archive ";
    private const int FormatVersion = 3;

    public static byte[] Heading => Encoding.ASCII.GetBytes($"{Title}{FormatVersion}\n");

    public static byte[] Frame(ArchiveRecord record)
    {
        byte[] framed = new byte[sizeof(int) + record.CalculateSize()];
        BinaryPrimitives.WriteInt32LittleEndian(framed, framed.Length - sizeof(int));
        record.WriteTo(framed.AsSpan(sizeof(int)));
        return framed;
    }

    /// <summary>Reads the records before the end mark.</summary>
    public static async IAsyncEnumerable<ArchiveRecord> ReadAsync(Stream archive, [EnumeratorCancellation] CancellationToken cancellation)
    {
        await ReadHeadingAsync(archive, cancellation);
        for (ArchiveRecord record; (record = await ReadRecordAsync(archive, cancellation)).ContentCase != ArchiveRecord.ContentOneofCase.End;)
            yield return record;
        if (await archive.ReadAsync(new byte[1], cancellation) > 0)
            throw new UnreadableHistoryException("the archive goes on after its end mark");
    }

    private static async Task ReadHeadingAsync(Stream archive, CancellationToken cancellation)
    {
        var line = new StringBuilder();
        byte[] one = new byte[1];
        while (line.Length < 40 && await archive.ReadAsync(one, cancellation) == 1 && one[0] != '\n')
            line.Append((char)one[0]);
        if (!line.ToString().StartsWith(Title, StringComparison.Ordinal) || !int.TryParse(line.ToString()[Title.Length..], out int version) || version < 1)
            throw new NotAnArchiveException("this is not a FixtureMesh archive; 'fixturemesh export' writes one");
        if (version > FormatVersion)
            throw new NotAnArchiveException($"the archive has format version {version}, and this FixtureMesh reads up to {FormatVersion}; upgrade it");
    }

    private static async Task<ArchiveRecord> ReadRecordAsync(Stream archive, CancellationToken cancellation)
    {
        try
        {
            byte[] bytes = new byte[sizeof(int)];
            await archive.ReadExactlyAsync(bytes, cancellation);
            int length = BinaryPrimitives.ReadInt32LittleEndian(bytes);
            if (length < 0 || length > Limits.MessageBytes)
                throw new UnreadableHistoryException("the archive is damaged: a record has an impossible length");
            await archive.ReadExactlyAsync(bytes = new byte[length], cancellation);
            return ArchiveRecord.Parser.ParseFrom(bytes);
        }
        catch (Exception failure) when (failure is EndOfStreamException or InvalidProtocolBufferException)
        {
            throw new UnreadableHistoryException(
                failure is EndOfStreamException ? "the archive is cut off" : "the archive is damaged: a record cannot be decoded");
        }
    }
}
