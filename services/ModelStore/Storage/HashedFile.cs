using System.Runtime.InteropServices;
using System.Security.Cryptography;
using FixtureMesh.Hosting.Files;

namespace FixtureMesh.ModelStore.Storage;

/// <summary>A file being written. It appears under its name whole and flushed to disk, or not at all.</summary>
internal sealed class HashedFile : IDisposable
{
    private readonly IncrementalHash _hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
    private readonly string _folder;
    private readonly FileLayer _files;
    private readonly FileStream _draft;

    public HashedFile(string folder, FileLayer files)
    {
        _files = files;
        _folder = Directory.CreateDirectory(folder).FullName;

        // Drafts have a folder of their own, so that a look for stale ones does not pass every stored file.
        string drafts = Directory.CreateDirectory(Path.Combine(_folder, "..", "drafts")).FullName;
        _draft = new FileStream(
            Path.Combine(drafts, Guid.NewGuid() + ".draft"),
            FileMode.CreateNew,
            FileAccess.ReadWrite,
            FileShare.None,
            bufferSize: 0);

        // A killed process leaves its draft behind. No upload takes a day, so an older one has no writer.
        foreach (string stale in Directory.EnumerateFiles(drafts))
        {
            if (File.GetLastWriteTimeUtc(stale) < File.GetLastWriteTimeUtc(_draft.Name).AddDays(-1))
                files.TryDelete(stale);
        }
    }

    public void Write(ReadOnlySpan<byte> bytes)
    {
        _hash.AppendData(bytes);
        try
        {
            _draft.Write(bytes);
        }
        catch (IOException failure)
        {
            throw StorageException.CannotWrite(failure);
        }
    }

    /// <summary>Yields a file's doubles from its start, so many at a time, all in one buffer.</summary>
    public static IEnumerable<double[]> Rows(FileStream file, int length)
    {
        double[] row = new double[length];
        file.Position = 0;
        for (long left = file.Length / sizeof(double) / length; left > 0; left--)
        {
            file.ReadExactly(MemoryMarshal.AsBytes(row.AsSpan()));
            yield return row;
        }
    }

    /// <summary>Yields the rows that have been written. Nothing can be written afterwards.</summary>
    public IEnumerable<double[]> ReadBack(int length) => Rows(_draft, length);

    /// <summary>Publishes the file under <paramref name="name"/>, or else under its hash, and returns that name.</summary>
    public string Commit(string? name = null) => StorageException.Guard(() =>
    {
        byte[] hash = _hash.GetHashAndReset();
        name ??= Convert.ToHexStringLower(hash);
        string target = Path.Combine(_folder, name);
        if (!Holds(target, hash))
            Publish(target, hash);
        Folders.Flush(_folder);
        Folders.Flush(Path.GetDirectoryName(_folder)!);
        return name;
    });

    public void Dispose()
    {
        _hash.Dispose();
        _draft.Dispose();
        File.Delete(_draft.Name);
    }

    private static bool Holds(string path, byte[] hash)
    {
        if (!File.Exists(path))
            return false;
        using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.Read | FileShare.Delete);
        return SHA256.HashData(file).SequenceEqual(hash);
    }

    /// <summary>Windows lets a file that is being read be renamed, but not replaced.</summary>
    private void Publish(string target, byte[] hash)
    {
        _draft.Flush(flushToDisk: true);
        _draft.Dispose();
        try
        {
            _files.Move(_draft.Name, target);
        }
        catch (Exception failure) when (FileLayer.IsRefusal(failure) && File.Exists(target))
        {
            if (Holds(target, hash))
                return;
            string aside = _draft.Name + "-replaced";
            _files.Move(target, aside);
            _files.Move(_draft.Name, target);
            _files.TryDelete(aside);
        }
    }
}
