namespace FixtureMesh.Formats.Text;

/// <summary>Finds the files that other files name.</summary>
internal static class Includes
{
    private const int Deepest = 16, Most = 10_000;

    /// <summary>A path from a folder. Backslashes and a slip in case are forgiven, as on Windows.</summary>
    public static string PathOf(string folder, string named)
    {
        string full = Path.Combine(folder, named.Replace('\\', '/'));
        if (InputFile.Bounds is { } bounds)
            return bounds.Find(full) ?? full;
        return File.Exists(full) ? full : TwinOf(Path.GetFullPath(full)) ?? full;
    }

    /// <summary>
    /// Solvers look for an included file from the main deck's folder, and some from that of the file that names it.
    /// </summary>
    /// <param name="includers">The files that are being read, the main deck first and the present one last.</param>
    /// <param name="count">How many files the deck has included, with this one.</param>
    public static string Find(LineReader lines, string named, IReadOnlyList<string> includers, int count)
    {
        if (count > Most)
            throw lines.Error($"a deck may include up to {Most:N0} files");
        string quoted = InputException.Quote(named);
        IEnumerable<string> folders =
            new[] { includers[^1], includers[0] }.Select(file => Path.GetDirectoryName(file) ?? "");
        string[] found = named.Length == 0 || named.Contains('\0')
            ? []
            : [.. folders.Select(folder => PathOf(folder, named)).Where(InputFile.Exists).DistinctBy(Path.GetFullPath)];
        found = Array.FindAll(found, file => found.Length == 1 || !IsAmong(file, includers));
        if (found.Length != 1)
        {
            throw lines.Error(found.Length == 0
                ? $"the included file {quoted} does not exist"
                : $"{quoted} could be {found[0]} or {found[1]}; rename one");
        }

        return includers.Count <= Deepest && !IsAmong(found[0], includers)
            ? found[0]
            : throw lines.Error($"files include each other in a circle, or more than {Deepest} deep");
    }

    private static bool IsAmong(string file, IEnumerable<string> files) =>
        files.Select(Path.GetFullPath).Contains(Path.GetFullPath(file));

    private static string? TwinOf(string full)
    {
        if (Path.Exists(full))
            return full;
        if (Path.GetDirectoryName(full) is not string parent || TwinOf(parent) is not string folder
            || !Directory.Exists(folder))
            return null;
        string[] twins =
        [
            .. Directory.EnumerateFileSystemEntries(folder, "*", new EnumerationOptions { AttributesToSkip = 0 })
                .Where(other =>
                    Path.GetFileName(other).Equals(Path.GetFileName(full), StringComparison.OrdinalIgnoreCase)),
        ];
        return twins is [string only] ? only : null;
    }
}
