using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using FixtureMesh.Wire;
using FixtureMesh.Wording;

namespace FixtureMesh.Web;

/// <summary>The page's bundle as one HTML file, for the server and for reports alike.</summary>
public static class Page
{
    private static readonly string Script = Read("page.js"), Style = Read("page.css");

    private static readonly string FixedPolicy = $"default-src 'none'; script-src '{HashOf(Script)}'; "
        + $"style-src '{HashOf(Style)}'; img-src data:; base-uri 'none'; form-action 'none'";

    /// <summary>Follows the data of a report.</summary>
    public static string Closing { get; } = $"""
        </script>
        <script type="module">{Script}</script>
        <script type="text/plain" id="notices">{Read("notices.txt")}</script>
        </body>
        </html>

        """;

    /// <summary>Everything up to the data of a report, which is JSON with no less-than sign in it.</summary>
    /// <param name="reachable">Where the page may send requests, as a security policy spells it.</param>
    public static string Opening(string reachable) => $"""
        <!doctype html>
        <html lang="en">
        <head>
        <meta charset="utf-8">
        <meta http-equiv="Content-Security-Policy" content="{FixedPolicy}; connect-src {reachable}">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <title>FixtureMesh</title>
        <link rel="icon" href="data:,">
        <style>{Style}</style>
        </head>
        <body>
        <noscript>This page needs JavaScript.</noscript>
        <div id="page"></div>
        <script type="application/json" id="objectives">{ObjectivesAsJson()}</script>
        <script type="application/json" id="report">
        """;

    private static string ObjectivesAsJson() => JsonSerializer.Serialize(
        Domain.Objective.All.Select(objective => new
        {
            Id = (int)objective.ToWire(),
            Measure = objective.Measure.Noun(),
            Gap = objective.Gap.Largest.Label(),
            Heading = objective.Measure.Heading(),
            objective.CountsDefects,
            IsAShare = !objective.MinimizesGap,
            objective.IsJudgedAtRest,
        }),
        JsonSerializerOptions.Web);

    // A browser hashes the text with its line ends normalised.
    private static string Read(string name)
    {
        using var text = new StreamReader(typeof(Page).Assembly.GetManifestResourceStream(name)!);
        return text.ReadToEnd().Replace("\r\n", "\n");
    }

    private static string HashOf(string text) =>
        "sha256-" + Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(text)));
}
