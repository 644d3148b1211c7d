using System.Buffers.Binary;
using System.Collections.Concurrent;
using System.IO.Compression;

namespace FixtureMesh.Formats;

public static class InputFile
{
    private const long MostUnpackedBytes = 16L << 30;

    private static readonly AsyncLocal<ConcurrentBag<string>?> Used = new();
    private static readonly AsyncLocal<IReadOnlyDictionary<string, string>?> Confined = new();

    /// <summary>
    /// Returns a list that gains every file that the caller's work reads, or that a joint file names.
    /// </summary>
    public static IReadOnlyCollection<string> Track() => Used.Value = [];

    /// <summary>From now on the caller's work can open only these files, and only by these names.</summary>
    public static void Confine(IReadOnlyDictionary<string, string> pathsByName) => Confined.Value = pathsByName;

    /// <summary>
    /// Opens a file even if a spreadsheet program has it open too. A pipe is read into memory, since readers look
    /// ahead, and gzip is undone.
    /// </summary>
    public static Stream Open(string path)
    {
        try
        {
            string real = Confined.Value is { } allowed
                ? allowed.GetValueOrDefault(path) ?? throw new FileNotFoundException()
                : path;
            Stream file = Seekable(new FileStream(real, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, 1 << 16));
            Note(path);
            return Head(file, 3) is [0x1F, 0x8B, 8] ? Unpacked(file, path) : file;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or ArgumentException)
        {
            string cause = failure is FileNotFoundException or DirectoryNotFoundException ? "there is no such file"
                : Directory.Exists(path) ? "this is a folder, not a file" : failure.Message;
            throw new InputException(path, null, cause);
        }
    }

    /// <summary>A file's name without its extension, and without .gz.</summary>
    internal static string StemOf(string path) => Path.GetFileNameWithoutExtension(WithoutGz(path));

    internal static string WithoutGz(string path) =>
        path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? path[..^3] : path;

    internal static void Note(string path) => Used.Value?.Add(path);

    /// <summary>The first bytes of a file, by which its format is recognised.</summary>
    internal static byte[] Head(Stream file, int count = 1 << 16)
    {
        byte[] head = new byte[Math.Min(count, file.Length)];
        file.ReadExactly(head);
        file.Position = 0;
        return head;
    }

    private static Stream Seekable(FileStream file)
    {
        if (file.CanSeek)
            return file;
        using (file)
        {
            var copy = new MemoryStream();
            file.CopyTo(copy);
            copy.Position = 0;
            return copy;
        }
    }

    /// <summary>Unpacks a gzipped file into a temporary one, which vanishes when it is closed.</summary>
    private static FileStream Unpacked(Stream packed, string path)
    {
        // The decoder takes a file that is cut short for a whole one. Only the length at its end gives that away.
        byte[] buffer = new byte[1 << 16];
        packed.Position = Math.Max(0, packed.Length - sizeof(uint));
        packed.ReadExactly(buffer, 0, (int)Math.Min(sizeof(uint), packed.Length));
        (uint lastLength, packed.Position) = (BinaryPrimitives.ReadUInt32LittleEndian(buffer), 0);

        using var gzip = new GZipStream(packed, CompressionMode.Decompress);
        var copy = new FileStream(
            Path.GetTempFileName(), FileMode.Open, FileAccess.ReadWrite, FileShare.None,
            1 << 16, FileOptions.DeleteOnClose);
        try
        {
            for (int count; (count = gzip.Read(buffer)) > 0; copy.Write(buffer, 0, count))
            {
                if (copy.Position > MostUnpackedBytes)
                    throw new InputException(path, null, $"a gzipped file may hold up to {MostUnpackedBytes >> 30} GB");
            }

            if ((uint)copy.Position != lastLength)
                throw new InvalidDataException();
            copy.Position = 0;
            return copy;
        }
        catch (Exception failure)
        {
            copy.Dispose();
            if (failure is InvalidDataException)
                throw new InputException(
                    path, null, "this gzipped file is cut short, damaged or in several parts; unpack it");
            throw;
        }
    }
}
