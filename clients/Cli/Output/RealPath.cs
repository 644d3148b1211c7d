namespace FixtureMesh.Cli.Output;

/// <summary>Paths with their symbolic links resolved, so that two names of one file compare equal.</summary>
internal static class RealPath
{
    private const int MostLinks = 40;

    private static readonly StringComparison Comparison =
        OperatingSystem.IsLinux() ? StringComparison.Ordinal : StringComparison.OrdinalIgnoreCase;

    /// <summary>The file need not exist.</summary>
    public static string Of(string path) => Resolve(Path.GetFullPath(path), MostLinks);

    /// <summary>Whether a real path is another, or lies within it.</summary>
    public static bool IsWithin(string path, string other) =>
        path.Equals(other, Comparison) || path.StartsWith(other + Path.DirectorySeparatorChar, Comparison);

    private static string Resolve(string full, int linksLeft)
    {
        if (Path.GetDirectoryName(full) is not string folder)
            return full;
        folder = Resolve(folder, linksLeft);
        string here = Path.Combine(folder, Path.GetFileName(full));
        if (new FileInfo(here).LinkTarget is not string target)
            return here;
        return linksLeft > 0
            ? Resolve(Path.GetFullPath(target, folder), linksLeft - 1)
            : throw new IOException("its links go round in a circle");
    }
}
