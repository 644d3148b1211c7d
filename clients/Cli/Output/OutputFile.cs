using System.Text;

namespace FixtureMesh.Cli.Output;

/// <summary>A file that replaces its target only once it is whole, so that a failure loses nothing that was there.</summary>
internal sealed class OutputFile : IDisposable
{
    private readonly string _target;
    private readonly string? _draft;
    private bool _isCommitted;

    /// <param name="target">The path with its links resolved. A link stays, and what it points to is replaced.</param>
    public OutputFile(string path, string target)
    {
        _target = Directory.Exists(target) ? throw new IOException("it is a folder") : target;
        string full = Path.GetFullPath(path);
        IsDevice = RealPath.IsWithin(full, "/proc")
            || (RealPath.IsWithin(full, "/dev") && !RealPath.IsWithin(full, "/dev/shm"));

        // A device or a pipe must be written to and never replaced. A named pipe looks like an empty file.
        var existing = new FileInfo(target);
        if (!IsDevice && existing is { Exists: true, Length: > 0 })
            RequireReplaceable(target);
        if (!IsDevice && existing is not { Exists: true, Length: 0 })
            _draft =
                Path.Combine(Directory.CreateDirectory(existing.DirectoryName!).FullName, $".{Guid.NewGuid():N}.draft");
        FileMode mode = IsDevice ? FileMode.Append : FileMode.Create;
        Stream = new FileStream(_draft ?? path, mode, FileAccess.Write, FileShare.ReadWrite, 1 << 16);
        if (_draft is not null && existing.Exists && !OperatingSystem.IsWindows())
            File.SetUnixFileMode(_draft, existing.UnixFileMode);
        if (_draft is not null)
            RequireRoom();
    }

    public FileStream Stream { get; }

    /// <summary>Whether it is such as /dev/stdout, which is only added to.</summary>
    public bool IsDevice { get; }

    /// <summary>Users know the file by its target, and a system's message names the draft.</summary>
    public string WithoutDraft(string message) => _draft is null ? message : message.Replace(_draft, _target);

    public void Write(string text) => Stream.Write(Encoding.UTF8.GetBytes(text));

    /// <summary>Gets all the bytes onto the disk. After that, a commit does not fail for want of room.</summary>
    public void Flush() => Stream.Flush(flushToDisk: _draft is not null);

    public void Commit()
    {
        Flush();
        Stream.Dispose();
        if (_draft is not null)
            File.Move(_draft, _target, overwrite: true);
        _isCommitted = true;
    }

    public void Dispose()
    {
        try
        {
            Stream.Dispose();
        }
        finally
        {
            if (_draft is not null)
                File.Delete(_draft);
            else if (!_isCommitted && !IsDevice && new FileInfo(_target) is { Exists: true, Length: > 0 })
                File.WriteAllBytes(_target, []);
        }
    }

    /// <summary>Fails if the file is read-only, or another program holds it, as Excel does.</summary>
    private static void RequireReplaceable(string target) =>
        File.OpenHandle(target, FileMode.Open, FileAccess.Write, FileShare.None).Dispose();

    private void RequireRoom()
    {
        try
        {
            RandomAccess.Write(Stream.SafeFileHandle, [0], 0);
            Stream.SetLength(0);
        }
        catch (IOException failure)
        {
            Dispose();
            throw new IOException(WithoutDraft(failure.Message), failure);
        }
    }
}
