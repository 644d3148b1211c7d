using System.Text.Json;

namespace FixtureMesh.Tests.InProcess.Records;

/// <summary>The tool on a store of its own, with a small joint on which one fastener passes a wide tolerance.</summary>
internal sealed class Plant : IDisposable
{
    public Tool Tool { get; } = new();

    public string Joint => field ??= TestJoint.Random(1).WriteTo(Tool.Files);

    public static void Copy(string folder, string target)
    {
        foreach (string file in Directory.GetFiles(folder, "*", SearchOption.AllDirectories))
        {
            string copy = Path.Combine(target, Path.GetRelativePath(folder, file));
            Directory.CreateDirectory(Path.GetDirectoryName(copy)!);
            File.Copy(file, copy, overwrite: true);
        }
    }

    public Task<ToolResult> TryAsync(string runId, params object[] more) =>
        Tool.RunAsync(["optimize", Joint, "--run-id", runId, "--json", .. more]);

    public async Task<JsonElement> PassAsync(string runId, params object[] more) =>
        (await TryAsync(runId, ["--fasteners", 1, "--tolerance", 5, .. more])).Json;

    public async Task FailInspectionAsync(string runId) => Assert.Equal(
        "FAIL",
        (await Tool.JsonAsync("inspect", runId, "--readings", Tool.Files.Write("read.csv", "node,gap\n3,9")))
        .Text("verdict"));

    public async Task<JsonElement[]> RunsAsync(params object[] filter) =>
        (await Tool.JsonAsync(["runs", .. filter])).Items("runs");

    public async Task<string> CheckpointAsync() => (await Tool.JsonAsync("checkpoint")).Text("checkpoint")!;

    /// <summary>Each fault of 'verify --all', after the id of its run.</summary>
    public async Task<string[]> FaultsAsync(params object[] options)
    {
        ToolResult result = await Tool.RunAsync(["verify", "--all", "--json", .. options]);
        Assert.True(result.Out.Length > 0, result.Error);
        JsonElement found = JsonElement.Parse(result.Out);
        string[] faults = [.. found.Items("faults").Select(fault => $"{fault.Text("runId")}: {fault.Text("problem")}")];
        Assert.Equal((faults.Length == 0, faults.Length == 0 ? 0 : 1), (found.Flag("valid"), result.Code));
        return faults;
    }

    public void Edit(string sql) => Sql.Execute(Tool.History, sql);

    public void Dispose() => Tool.Dispose();
}
