using System.Formats.Tar;
using System.Text.Json;

namespace FixtureMesh.Tests.EndToEnd.History;

/// <summary>A release's own executables, built from its commit and then kept in artifacts/releases.</summary>
internal sealed class Release(string folder)
{
    public const string First = "1b2fe75", Second = "fee0d3a";

    public string ToolPath => Executable("fixturemesh");

    public static async Task<Release> OfAsync(string commit)
    {
        string folder = Repository.At("artifacts/releases/" + commit);
        if (!Directory.Exists(folder))
            await BuildAsync(commit, folder);
        return new Release(folder);
    }

    public string Executable(string name) => Path.Combine(folder, name);

    public Task<ToolResult> RunAsync(params object[] words) => Child.RunAsync(ToolPath, words);

    /// <summary>Runs a command on the data folder of today's tool.</summary>
    public async Task<JsonElement> JsonAsync(Tool today, params object[] words) =>
        (await RunAsync([.. words, "--data", today.Data, "--json"])).Json;

    private static async Task BuildAsync(string commit, string folder)
    {
        ToolResult known = await GitAsync("cat-file", "-e", commit);
        Assert.SkipUnless(known.Code == 0, $"this clone does not hold the release's commit, {commit}");
        using var source = new Scratch();
        (await GitAsync("archive", "--output", source["release.tar"], commit)).Succeeded();
        TarFile.ExtractToDirectory(source["release.tar"], source.Root, overwriteFiles: false);

        // A build that is cut short must not be taken for a whole one.
        string partial = folder + ".partial";
        await Child.BuildAsync(source.Root, "publish", "clients/Cli", "-o", partial, "-p:PublishReadyToRun=false");
        Directory.Move(partial, folder);
    }

    private static Task<ToolResult> GitAsync(params object[] words) =>
        Child.RunAsync("git", words, folder: Repository.Root);
}
