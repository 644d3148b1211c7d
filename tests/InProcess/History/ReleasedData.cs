using System.Text.Json;

namespace FixtureMesh.Tests.InProcess.History;

/// <summary>A data folder that a release wrote, with its listing of the runs in runs.json.</summary>
internal static class ReleasedData
{
    public static Tool CopyOf(string folder)
    {
        var tool = new Tool();
        foreach (string file in Directory.GetFiles(folder, "*", SearchOption.AllDirectories))
            tool.Files.Write(Path.GetRelativePath(folder, file), File.ReadAllBytes(file));
        return tool;
    }

    /// <summary>Returns the runs as they were listed. Only the wording of an assessment may have changed.</summary>
    public static async Task<JsonElement[]> RequireListedAndValidAsync(Tool tool, params object[] options)
    {
        JsonElement[] recorded = JsonElement.Parse(File.ReadAllText(tool.Files["runs.json"])).Items("runs");
        JsonElement[] listed = (await tool.JsonAsync("runs")).Items("runs");
        Assert.Equal(recorded.Length, listed.Length);
        foreach ((JsonElement was, JsonElement now) in recorded.Zip(listed))
        {
            Assert.All(
                was.EnumerateObject().Where(field => field.Name != "assessment"),
                field => Assert.True(Holds(now.GetProperty(field.Name), field.Value), field.Name));
            object[] verify = ["verify", was.Text("runId")!, "--head", was.Text("headHash")!, "--full", .. options];
            Assert.True((await tool.JsonAsync(verify)).Flag("valid"));
        }

        return recorded;
    }

    /// <summary>Later versions may add fields to an object.</summary>
    private static bool Holds(JsonElement now, JsonElement was) => was.ValueKind switch
    {
        JsonValueKind.Object => was.EnumerateObject().All(field => Holds(now.GetProperty(field.Name), field.Value)),
        JsonValueKind.Array => now.GetArrayLength() == was.GetArrayLength()
            && now.EnumerateArray().Zip(was.EnumerateArray(), Holds).All(holds => holds),
        _ => JsonElement.DeepEquals(now, was),
    };
}
