using System.Collections.Concurrent;

namespace FixtureMesh.Formats;

public static class InputFile
{
    private static readonly AsyncLocal<ConcurrentBag<string>?> Used = new();

    /// <summary>
    /// Returns a list that gains every file that the caller's work reads, or that a joint file names.
    /// </summary>
    public static IReadOnlyCollection<string> Track() => Used.Value = [];

    /// <summary>Opens a file even if a spreadsheet program has it open too. A pipe is read into memory, since readers look ahead.</summary>
    public static Stream Open(string path)
    {
        try
        {
            var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, 1 << 16);
            Note(path);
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
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or ArgumentException)
        {
            string cause = failure is FileNotFoundException or DirectoryNotFoundException ? "there is no such file"
                : Directory.Exists(path) ? "this is a folder, not a file" : failure.Message;
            throw new InputException(path, null, cause);
        }
    }

    internal static void Note(string path) => Used.Value?.Add(path);

    /// <summary>The first bytes of a file, by which its format is recognised.</summary>
    internal static byte[] Head(Stream file, int count = 1 << 16)
    {
        byte[] head = new byte[Math.Min(count, file.Length)];
        file.ReadExactly(head);
        file.Position = 0;
        return head;
    }
}
