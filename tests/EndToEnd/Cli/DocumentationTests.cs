using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;

namespace FixtureMesh.Tests.EndToEnd.Cli;

public class DocumentationTests
{
    /// <summary>Runs a page's sh blocks, as a user would, in an empty folder with the examples beside it.</summary>
    [Theory]
    [InlineData("docs/tutorial.md", "by the given key")]
    [InlineData("docs/audit.md", "intact: ")]
    [InlineData("docs/results.md", "is fastened. Without it")]
    [InlineData("docs/production.md", "To add")]
    [InlineData("docs/templates.md", "WITHDRAWN")]
    [InlineData("docs/records.md", "brought back")]
    [InlineData("docs/uncertainty.md", "95% is needed")]
    [InlineData("docs/inspection.md", "this run follows wing-7.i1")]
    [InlineData("docs/drilling.md", "intact: ")]
    [InlineData("docs/plans.md", "and the tolerance is 0.05 mm")]
    [InlineData("docs/strain.md", "within its limit of 1500")]
    [InlineData("docs/shims.md", "with shims as made at")]
    public async Task Commands_OfAPage_AllSucceed(string page, string expected)
    {
        using var folder = new Scratch();
        Directory.CreateSymbolicLink(folder["examples"], Repository.At("examples"));
        string script = string.Concat(Regex.Matches(File.ReadAllText(Repository.At(page)), "```sh\n(.*?)```", RegexOptions.Singleline).Select(block => block.Groups[1].Value));

        ToolResult result = await Child.RunAsync(
            "bash", ["-euo", "pipefail", "-c", script], [new("FIXTUREMESH_DATA", folder["data"]),
                new("PATH", $"{Child.Executables}:{Environment.GetEnvironmentVariable("PATH")}")], folder.Root);

        Assert.Contains(expected, result.Succeeded().Out);
        if (page == "docs/tutorial.md")
            RequireSignedSheet(folder);
    }

    /// <summary>The signature is checked as it is printed.</summary>
    private static void RequireSignedSheet(Scratch folder)
    {
        string sheet = Pdf.Pages(folder["msn-24.pdf"])[0];
        Match printed = Regex.Match(sheet, "Receipt([0-9a-f]{64})Signature(.*)");
        using var key = ECDsa.Create();
        key.ImportFromPem(File.ReadAllText(folder["public.pem"]));
        Pdf.RequireText(sheet, "PASS", "Aircraft MSN 24", "serial=24");
        Assert.True(printed.Success, sheet);
        // Other text follows at once. The second byte of a signature gives the length of the rest.
        int bytes = 2 + Convert.FromBase64String(printed.Groups[2].Value[..4])[1];
        byte[] signature = Convert.FromBase64String(printed.Groups[2].Value[..((bytes + 2) / 3 * 4)]);
        Assert.True(key.VerifyData(
            Encoding.ASCII.GetBytes(printed.Groups[1].Value), signature,
            HashAlgorithmName.SHA256, DSASignatureFormat.Rfc3279DerSequence));
    }

    [Fact]
    public void OperationsPage_NamesEverySettingThatTheCodeReads()
    {
        List<string> settings = [.. Contract.SurfaceSurvey.Settings()];

        Assert.Contains("MODEL_CACHE_MB", settings);
        Assert.All(settings, name => Assert.Contains($"`{name}`", File.ReadAllText(Repository.At("docs/operations.md"))));
    }
}
