namespace FixtureMesh.Gateway.OpenApi;

/// <summary>The files that OpenApi.targets embeds.</summary>
internal static class EmbeddedFiles
{
    public static Stream Open(string name) =>
        typeof(EmbeddedFiles).Assembly.GetManifestResourceStream($"openapi/{name}")!;

    public static string Text(string name)
    {
        using var reader = new StreamReader(Open(name));
        return reader.ReadToEnd();
    }
}
