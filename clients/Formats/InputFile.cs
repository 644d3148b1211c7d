using System.Buffers.Binary;
using System.Collections.Concurrent;
using System.IO.Compression;
using System.Security.Cryptography;

namespace FixtureMesh.Formats;

public static class InputFile
{
    private const long MostUnpackedBytes = 16L << 30;

    private static readonly AsyncLocal<ConcurrentBag<string>?> Used = new();
    private static readonly AsyncLocal<Confinement?> Confined = new();

    /// <summary>
    /// Returns a list that gains every file that the caller's work reads, or that a joint file names.
    /// </summary>
    public static IReadOnlyCollection<string> Track() => Used.Value = [];

    /// <summary>From now on the caller's work keeps to these bounds.</summary>
    public static void Confine(Confinement bounds) => Confined.Value = bounds;

    /// <summary>The bytes that a reader would have to go through, once gzip and zip are undone.</summary>
    public static long UnpackedSizeOf(string path)
    {
        using Stream file = Open(path);
        if (Head(file, 2) is not [(byte)'P', (byte)'K'])
            return file.Length;
        try
        {
            using var zip = new ZipArchive(file, ZipArchiveMode.Read, leaveOpen: true);
            return (long)Math.Min(zip.Entries.Sum(entry => (double)entry.Length), MostUnpackedBytes);
        }
        catch (InvalidDataException)
        {
            return file.Length;
        }
    }

    /// <summary>
    /// Opens a file even if a spreadsheet program has it open too. A pipe is read into memory, since readers look
    /// ahead, and gzip is undone.
    /// </summary>
    public static Stream Open(string path)
    {
        try
        {
            Stream file = OpenAsItIs(path);
            Note(path);
            return Head(file, 3) is [0x1F, 0x8B, 8] ? Unpacked(file, path) : file;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or ArgumentException)
        {
            string lack = Bounds is null
                ? "there is no such file"
                : "there is no such file in the upload; send the joint's whole folder, or a zip of it";
            string cause = failure is FileNotFoundException or DirectoryNotFoundException ? lack
                : Directory.Exists(path) ? "this is a folder, not a file" : failure.Message;
            throw new InputException(path, null, cause);
        }
    }

    /// <summary>Null unless the caller's work is confined.</summary>
    internal static Confinement? Bounds => Confined.Value;

    internal static bool Exists(string path) =>
        Bounds is { } bounds ? bounds.Find(path) is not null : File.Exists(path);

    /// <summary>The SHA-256 of a file as it lies on the disk, which is what sha256sum prints.</summary>
    internal static string HashOf(string path)
    {
        using Stream file = OpenAsItIs(path);
        return Convert.ToHexStringLower(SHA256.HashData(file));
    }

    /// <summary>A reader calls this as it goes, so that it stops soon after its caller has left.</summary>
    internal static void ThrowIfAbandoned() => Confined.Value?.Cancellation.ThrowIfCancellationRequested();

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

    private static Stream OpenAsItIs(string path)
    {
        string real = Confined.Value is { } bounds
            ? bounds.PathsByName[bounds.Find(path) ?? throw new FileNotFoundException()]
            : path;
        return Seekable(new FileStream(real, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, 1 << 16));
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
                ThrowIfAbandoned();
                long most = Confined.Value?.MostUnpackedBytes ?? MostUnpackedBytes;
                if (copy.Position > most)
                    throw new InputException(path, null, $"a gzipped file may hold up to {most >> 30} GB");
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
