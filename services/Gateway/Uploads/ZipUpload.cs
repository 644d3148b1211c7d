using System.IO.Compression;
using System.IO.Hashing;
using System.Text;
using FixtureMesh.Formats;
using FixtureMesh.Hosting.Calls;

namespace FixtureMesh.Gateway.Uploads;

internal static class ZipUpload
{
    /// <summary>Windows writes names in this code page, and does not mark them.</summary>
    private static readonly Encoding Oem = CodePagesEncodingProvider.Instance.GetEncoding(850)!;

    /// <summary>Puts a zip's files in its place, in a folder of its name.</summary>
    public static async Task UnpackAsync(string name, UploadedFiles files)
    {
        await using FileStream packed = files.TakeOut(name);
        try
        {
            using ZipArchive zip = Open(packed);
            ZipArchiveEntry[] entries = [.. zip.Entries.Where(IsUsersFile)];

            // No entry yields more than the length that it states.
            bool fits = entries.Sum(entry => (double)entry.Length) <= UploadedFiles.MostBytes;
            Refusal.Unless(fits, JointUploadRoute.Field, $"may be up to {UploadedFiles.MostBytes >> 30} GB unpacked");
            foreach (ZipArchiveEntry entry in entries)
                await AddAsync(entry, name, files);
        }
        catch (Exception failure) when (failure is InvalidDataException or NotSupportedException)
        {
            throw new InputException(name, null, $"this zip cannot be read ({failure.Message}); upload its folder");
        }
    }

    private static ZipArchive Open(FileStream packed)
    {
        var zip = new ZipArchive(packed, ZipArchiveMode.Read, leaveOpen: true);
        if (!zip.Entries.Any(entry => entry.FullName.Contains(Rune.ReplacementChar.ToString())))
            return zip;
        zip.Dispose();
        return new ZipArchive(packed, ZipArchiveMode.Read, leaveOpen: true, Oem);
    }

    /// <summary>The others are folders, and what macOS notes about each file.</summary>
    private static bool IsUsersFile(ZipArchiveEntry entry) =>
        entry.FullName is not [.., '/' or '\\'] && !entry.FullName.StartsWith("__MACOSX/", StringComparison.Ordinal);

    private static async Task AddAsync(ZipArchiveEntry entry, string zipName, UploadedFiles files)
    {
        string name = JointUploadRoute.NameOf(entry.FullName, files.Names.Count);
        if (entry.IsEncrypted)
            throw new InputException(zipName, name, "this file has a password; upload the folder instead");

        // The library does not compare the checksum, and a changed digit in a matrix would still be a number.
        if (ChecksumOf(entry) != entry.Crc32)
            throw new InputException(zipName, name, "this file does not match its checksum, so the zip is damaged");
        await using Stream content = entry.Open();
        await files.AddAsync($"{Path.GetFileNameWithoutExtension(zipName)}/{name}", content);
    }

    private static uint ChecksumOf(ZipArchiveEntry entry)
    {
        using Stream content = entry.Open();
        var checksum = new Crc32();
        checksum.Append(content);
        return checksum.GetCurrentHashAsUInt32();
    }
}
