using FixtureMesh.Hosting.Files;
using FixtureMesh.V1;

namespace FixtureMesh.ModelStore.Storage;

/// <summary>A folder of immutable files, each named by a SHA-256 hash.</summary>
internal sealed class HashedFolder(string path, FileLayer? files = null)
{
    public HashedFile Begin() => StorageException.Guard(() => new HashedFile(path, files ?? FileLayer.OfTheSystem));

    /// <param name="name">The file's name, if it is not to be the hash of the content.</param>
    public string Add(ReadOnlySpan<byte> content, string? name = null)
    {
        using HashedFile file = Begin();
        file.Write(content);
        return file.Commit(name);
    }

    public long? SizeOf(string id) => new FileInfo(Path.Combine(path, id)) is { Exists: true } file ? file.Length : null;

    public DateTime WriteTimeOf(string id) => File.GetLastWriteTimeUtc(Path.Combine(path, id));

    /// <summary>Changes whenever a file is added or removed.</summary>
    public DateTime ChangeTime => Directory.GetLastWriteTimeUtc(path);

    public FileStream? Open(string id) =>
        SizeOf(id) is null ? null : new FileStream(Path.Combine(path, id), FileMode.Open, FileAccess.Read, FileShare.Read | FileShare.Delete, bufferSize: 0);

    public byte[]? Read(string id)
    {
        using FileStream? file = Open(id);
        if (file is null)
            return null;
        byte[] content = new byte[file.Length];
        file.ReadExactly(content);
        return content;
    }

    /// <summary>In no order.</summary>
    public IEnumerable<string> Ids()
    {
        IEnumerable<string> files = Directory.Exists(path) ? Directory.EnumerateFiles(path) : [];
        return files.Select(file => Path.GetFileName(file)).Where(Hashes.IsWellFormed);
    }
}
