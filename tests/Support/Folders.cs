namespace FixtureMesh.Tests.Support;

internal static class Repository
{
    public static string Root { get; } = FindRoot(new DirectoryInfo(AppContext.BaseDirectory));

    public static string Wing => At("examples/wing-410/joint.json");

    public static string At(string path) => Path.GetFullPath(Path.Combine(Root, path));

    /// <summary>A path in the reference material beside the checkout. The test is skipped where that is absent.</summary>
    public static string Shared(string path)
    {
        Assert.SkipUnless(Directory.Exists(At("../shared/joints")), "the reference material in ../shared is absent");
        return At("../shared/" + path);
    }

    private static string FindRoot(DirectoryInfo folder) =>
        File.Exists(Path.Combine(folder.FullName, "FixtureMesh.sln")) ? folder.FullName : FindRoot(folder.Parent!);
}

internal sealed class Scratch : IDisposable
{
    public string Root { get; } = Directory.CreateTempSubdirectory("fixturemesh-test-").FullName;

    public string this[string name] => Path.Combine(Root, name);

    public string Write(string name, string text) => Write(name, System.Text.Encoding.UTF8.GetBytes(text));

    public string Write(string name, byte[] bytes)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(this[name])!);
        File.WriteAllBytes(this[name], bytes);
        return this[name];
    }

    public void Dispose() => Directory.Delete(Root, recursive: true);
}
