using FixtureMesh.Hosting.Files;

namespace FixtureMesh.Tests.Support;

/// <summary>Refuses what Windows would, by what Linux says that this process has open and mapped.</summary>
internal sealed class WindowsRules : FileLayer
{
    public static WindowsRules Here()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "only Linux lists a process's open files in /proc");
        return new();
    }

    public override void Move(string path, string target)
    {
        if (IsOpen(target) || IsMapped(target))
            throw new UnauthorizedAccessException($"Access to the path '{target}' is denied.");
        base.Move(path, target);
    }

    public override void Delete(string path)
    {
        if (IsMapped(path))
            throw new UnauthorizedAccessException($"Access to the path '{path}' is denied.");
        base.Delete(path);
    }

    private static bool IsMapped(string path) =>
        File.ReadLines("/proc/self/maps").Any(mapping => mapping.EndsWith(path, StringComparison.Ordinal));

    private static bool IsOpen(string path) =>
        Directory.GetFileSystemEntries("/proc/self/fd").Any(descriptor => new FileInfo(descriptor).LinkTarget == path);
}
