using System.Text.Json;
using System.Text.RegularExpressions;
using FixtureMesh.Hosting.Security;
using FixtureMesh.Tests.EndToEnd.Web;
using FixtureMesh.V1;
using Google.Protobuf.Reflection;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace FixtureMesh.Tests.EndToEnd.Contract;

/// <summary>What a request can ask has one name, and can be asked everywhere.</summary>
public sealed class NameTests(Browser browser) : ServedPage(browser)
{
    /// <summary>The model is an argument of the tool, and a list on the page.</summary>
    private static readonly FieldDescriptor[] Request =
    [
        .. RunSpec.Descriptor.Fields.InDeclarationOrder().Concat(Criterion.Descriptor.Fields.InDeclarationOrder())
            .Where(field => field.Name is not ("model_id" or "criterion")),
    ];

    [Fact]
    public async Task EveryFieldOfARequest_HasItsNameAsAFlag_InTheToolsJson_AndOnThePage()
    {
        using var tool = new Tool();
        await Client.UploadAsync(TestJoint.Random(1).ToUpload());
        JsonElement run = await tool.JsonAsync("optimize", TestJoint.Random(1).WriteTo(tool.Files), "--fasteners", 1);
        var flags = SurfaceSurvey.Commands.Subcommands.Single(command => command.Name == "optimize").Options;
        await OpenAsync("#/new", Access.Submitter);
        await Expect(Page.Locator("#verdict")).ToContainTextAsync("FAIL");
        IReadOnlyList<string> labels = await Page.Locator("form label").AllInnerTextsAsync();

        Assert.All(Request, field =>
        {
            // A flag has no unit, and gives one label at a time.
            string name = field.Name.Replace("_seconds", "").Replace("labels", "label");
            string onThePage = "^" + name.Replace("min_fasteners", "fasteners").Replace('_', '.');
            Assert.Contains(flags, flag => flag.Name == "--" + name.Replace('_', '-'));
            Assert.True(run.GetProperty("spec").TryGetProperty(field.JsonName, out _));
            Assert.Contains(labels, label => Regex.IsMatch(label, onThePage, RegexOptions.IgnoreCase));
        });
        Assert.Equal(
            Enum.GetValues<Objective>().Except([Objective.Unspecified]).Select(objective => $"{objective}").Order(),
            Domain.Objective.All.Select(objective => objective.Name).Order());
        await Expect(Page.GetByLabel("Objective").GetByRole(AriaRole.Option))
            .ToHaveCountAsync(Enum.GetValues<Objective>().Length - 1);
    }
}
