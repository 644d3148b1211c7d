using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using FixtureMesh.V1;
using FixtureMesh.Wording;

namespace FixtureMesh.Web;

/// <summary>
/// The page as one HTML file, for the server and for reports alike. Its modules are joined here, so the
/// build needs no JavaScript tools; the price is that no two of them may declare the same name.
/// </summary>
public static partial class Page
{
    private static readonly string Script = Join("main.js", []), Style = Read("page.css");

    /// <summary>Everything up to the data of a report, which is JSON with no less-than sign in it.</summary>
    public static string Opening { get; } = $"""
        <!doctype html>
        <html lang="en">
        <head>
        <meta charset="utf-8">
        <meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src '{HashOf(Script)}'; style-src '{HashOf(Style)}'; connect-src 'self'; img-src data:; base-uri 'none'; form-action 'none'">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <title>FixtureMesh</title>
        <link rel="icon" href="data:,">
        <style>{Style}</style>
        </head>
        <body>
        <noscript>This page needs JavaScript.</noscript>
        <script type="application/json" id="objectives">{ObjectivesAsJson()}</script>
        <script type="application/json" id="report">
        """;

    public static string Closing { get; } = $"</script>\n<script type=\"module\">{Script}</script>\n</body>\n</html>\n";

    private static string ObjectivesAsJson() => JsonSerializer.Serialize(
        Domain.Objective.All.Select(objective => new
        {
            Id = JsonNamingPolicy.SnakeCaseUpper.ConvertName(nameof(Objective) + objective.Name),
            Measure = objective.Measure.Noun(),
            Gap = objective.Gap.Largest.Noun(),
            Heading = objective.Measure.Heading(),
            CountsDefects = !objective.MinimizesGap,
        }),
        JsonSerializerOptions.Web);

    /// <summary>A module after those that it imports, each only once.</summary>
    private static string Join(string module, HashSet<string> joined)
    {
        if (!joined.Add(module))
            return "";
        string source = Read(module);
        return string.Concat(Import().Matches(source).Select(import => Join(import.Groups[1].Value, joined))) + Export()
            .Replace(Import().Replace(source, ""), "");
    }

    // A browser hashes the text with its line ends normalised.
    private static string Read(string name)
    {
        using var text = new StreamReader(typeof(Page).Assembly.GetManifestResourceStream(name)!);
        return text.ReadToEnd().ReplaceLineEndings("\n");
    }

    private static string HashOf(string text) => "sha256-" + Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(text)));

    [GeneratedRegex("""^import \{.*\} from "\./(.*)";\n""", RegexOptions.Multiline)]
    private static partial Regex Import();

    [GeneratedRegex("^export ", RegexOptions.Multiline)]
    private static partial Regex Export();
}
