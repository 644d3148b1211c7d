namespace FixtureMesh.Cli.Output;

/// <summary>A file that replaces its target only once it is whole, so that a failure loses nothing that was there.</summary>
internal sealed class OutputFile : IDisposable
{
    private readonly string _target;
    private readonly string? _draft;

    public OutputFile(string path)
    {
        try
        {
            _target = Directory.Exists(path) ? throw new IOException("it is a folder") : Path.GetFullPath(path);

            // A device or a pipe, such as /dev/stdout, must be written to and never replaced. Like an empty file, it has no length.
            var existing = new FileInfo(_target);
            if (existing.LinkTarget is null && existing is not { Exists: true, Length: 0 })
                _draft = Path.Combine(Directory.CreateDirectory(existing.DirectoryName!).FullName, $".{Guid.NewGuid():N}.draft");
            Stream = new FileStream(_draft ?? _target, FileMode.Create, FileAccess.Write, FileShare.ReadWrite, 1 << 16);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new UsageException($"{path} cannot be written: {failure.Message}");
        }
    }

    public FileStream Stream { get; }

    public static void WriteText(string path, string text)
    {
        using var file = new OutputFile(path);
        file.Stream.Write(System.Text.Encoding.UTF8.GetBytes(text));
        file.Commit();
    }

    public void Commit()
    {
        Stream.Flush(flushToDisk: _draft is not null);
        Stream.Dispose();
        if (_draft is not null)
            File.Move(_draft, _target, overwrite: true);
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
        }
    }
}
