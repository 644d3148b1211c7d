using System.Text;
using System.Text.Json;
using FixtureMesh.Cli.Output;

namespace FixtureMesh.Tests.Support;

internal sealed record ToolResult(int Code, string Out, string Error)
{
    public JsonElement Json => JsonElement.Parse(Succeeded().Out);

    public ToolResult Succeeded()
    {
        Assert.True(Code == 0, $"exit code {Code}: {Error}{Out[..Math.Min(Out.Length, 2000)]}");
        return this;
    }

    /// <summary>Asserts a refusal of bad input: exit code 2, and one line that holds each of the phrases.</summary>
    public void Refused(params string[] phrases)
    {
        Assert.True(Code == 2, $"exit code {Code}: {Error}");
        Assert.Empty(Out);
        string error = Assert.Single(Error.Split('\n'), line => line.StartsWith("error: ", StringComparison.Ordinal));
        Assert.All(phrases, phrase => Assert.True(error.Contains(phrase), $"not in: {error}"));
        Assert.DoesNotContain("   at ", Error);
    }
}

/// <summary>The command line, run in this process on a data folder of its own.</summary>
internal sealed class Tool : IDisposable
{
    public Scratch Files { get; } = new();

    public string Data => Files["data"];

    public string History => Path.Combine(Data, "history.db");

    public static async Task<ToolResult> RunPlainAsync(params object[] words)
    {
        Layers.Require(Layer.InProcess, "run the tool");
        using var output = new MemoryStream();
        using var error = new StringWriter();
        int code = await FixtureMesh.Cli.Program.RunAsync([.. words.Select(word => word.ToString()!)], new Terminal(output, error));
        return new ToolResult(code, Encoding.UTF8.GetString(output.ToArray()), error.ToString());
    }

    public Task<ToolResult> RunAsync(params object[] words) => RunPlainAsync([.. words, "--data", Data]);

    public async Task<JsonElement> JsonAsync(params object[] words) => (await RunAsync([.. words, "--json"])).Json;

    public void Dispose() => Files.Dispose();
}

internal static class JsonReading
{
    public static double Number(this JsonElement json, string name) => json.GetProperty(name).GetDouble();

    public static string? Text(this JsonElement json, string name) => json.GetProperty(name).GetString();

    public static bool Flag(this JsonElement json, string name) => json.GetProperty(name).GetBoolean();

    public static JsonElement[] Items(this JsonElement json, string name) => [.. json.GetProperty(name).EnumerateArray()];

    public static string[] Texts(this JsonElement json, string name = "layout") => [.. json.Items(name).Select(item => item.GetString()!)];
}
