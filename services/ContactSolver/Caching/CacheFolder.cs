using FixtureMesh.Hosting;
using FixtureMesh.Hosting.Files;
using Microsoft.Win32.SafeHandles;

namespace FixtureMesh.ContactSolver.Caching;

/// <summary>
/// A folder of bounded size for files that can be made again. Several processes may share it. A file appears under its
/// name only once it is written, and is never changed. It is not flushed, so its reader must check it. Windows keeps a
/// file for as long as any process has it mapped, so no step here depends on a file's going.
/// </summary>
internal sealed class CacheFolder(Settings settings, TimeProvider time)
{
    private const string Suffix = ".cache", DraftSuffix = ".cache-draft";

    private readonly long _budget = (long)(settings.Number("DISK_CACHE_MB", 20_000, 0, 1e9) * Memory.Megabyte);
    private readonly DirectoryInfo _folder = new(settings.Text("DISK_CACHE") ?? Path.Combine(settings.Data, "cache"));
    private readonly FileLayer _files = settings.Files;
    private readonly Lock _makingRoom = new();

    /// <summary>Opens a file, or returns null if there is none, or none of the size given.</summary>
    public SafeFileHandle? Open(string name, long? bytes)
    {
        var file = new FileInfo(PathOf(name));
        if (!file.Exists || file.Length != (bytes ?? file.Length))
            return null;
        try
        {
            file.LastWriteTimeUtc = time.GetUtcNow().UtcDateTime;
        }
        catch (Exception failure) when (FileLayer.IsRefusal(failure))
        {
            // The time only says which file to drop first.
        }

        return File.OpenHandle(file.FullName, share: FileShare.Read | FileShare.Delete);
    }

    /// <summary>Makes room for a file and begins it. Returns null if it does not fit.</summary>
    public Draft? Begin(string name, long bytes)
    {
        lock (_makingRoom)
        {
            if (bytes > _budget)
                return null;
            _folder.Create();
            string draft = Path.Combine(_folder.FullName, Guid.NewGuid() + DraftSuffix);
            return TryDelete(PathOf(name)) && MakeRoom(bytes) ? new Draft(draft, PathOf(name), bytes, _files) : null;
        }
    }

    private string PathOf(string name) => Path.Combine(_folder.FullName, name + Suffix);

    /// <summary>Drops the drafts of dead processes, and then the files that were opened longest ago.</summary>
    private bool MakeRoom(long bytes)
    {
        long drafted = _folder.GetFiles("*" + DraftSuffix).Where(draft => !TryDrop(draft)).Sum(draft => draft.Length);
        long room = _budget - drafted - bytes;
        if (room < 0)
            return false;
        FileInfo[] oldestFirst = [.. _folder.GetFiles("*" + Suffix).OrderBy(file => file.LastWriteTimeUtc)];
        room -= oldestFirst.Sum(file => file.Length);
        foreach (FileInfo file in oldestFirst)
        {
            if (room < 0 && TryDelete(file.FullName))
                room += file.Length;
        }

        return room >= 0;
    }

    /// <summary>A matrix that is no longer used stays mapped until it is collected.</summary>
    private bool TryDelete(string path)
    {
        if (_files.TryDelete(path))
            return true;
        GC.Collect();
        GC.WaitForPendingFinalizers();
        return _files.TryDelete(path);
    }

    /// <summary>A writer holds its draft alone, so one that can be opened has none.</summary>
    private static bool TryDrop(FileInfo draft)
    {
        try
        {
            File.OpenHandle(draft.FullName, share: FileShare.None, options: FileOptions.DeleteOnClose).Dispose();
            return true;
        }
        catch (IOException failure)
        {
            return failure is FileNotFoundException;
        }
    }

    /// <summary>A file being written. It is removed unless it is committed.</summary>
    internal sealed class Draft(string path, string target, long bytes, FileLayer files) : IDisposable
    {
        private readonly SafeFileHandle _file = Create(path, bytes);

        public void Write(long offset, ReadOnlySpan<byte> values) => RandomAccess.Write(_file, values, offset);

        public void Commit()
        {
            _file.Dispose();
            try
            {
                files.Move(path, target);
            }
            catch (Exception failure) when (FileLayer.IsRefusal(failure) && File.Exists(target))
            {
                // Another process has made the same file meanwhile, and is using it.
            }
        }

        public void Dispose()
        {
            _file.Dispose();
            File.Delete(path);
        }

        // At its full length from the start, the draft counts against the budget of every process.
        private static SafeFileHandle Create(string path, long bytes)
        {
            SafeFileHandle file = File.OpenHandle(
                path, FileMode.CreateNew, FileAccess.Write, FileShare.None, preallocationSize: bytes);
            RandomAccess.SetLength(file, bytes);
            return file;
        }
    }
}
