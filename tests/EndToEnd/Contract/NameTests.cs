using System.Text.Json;
using FixtureMesh.V1;
using Google.Protobuf.Reflection;

namespace FixtureMesh.Tests.EndToEnd.Contract;

/// <summary>What a request can ask has one name everywhere. The page's own tests do its form.</summary>
public class NameTests
{
    /// <summary>The model is an argument of the tool, and a list on the page.</summary>
    private static readonly FieldDescriptor[] Request =
    [
        .. RunSpec.Descriptor.Fields.InDeclarationOrder().Concat(Criterion.Descriptor.Fields.InDeclarationOrder())
            .Where(field => field.Name is not ("model_id" or "criterion")),
    ];

    [Fact]
    public async Task EveryFieldOfARequest_HasItsNameAsAFlag_AndInTheToolsJson()
    {
        using var tool = new Tool();
        JsonElement run = await tool.JsonAsync("optimize", TestJoint.Random(1).WriteTo(tool.Files), "--fasteners", 1);
        var flags = SurfaceSurvey.Commands.Subcommands.Single(command => command.Name == "optimize").Options;

        // The server sets the first of these, and the second is a command of its own.
        Assert.All(Request.Where(field => field.Name is not ("observed" or "drill_plan")), field =>
        {
            // A flag has no unit, and gives one label at a time.
            string name = field.Name.Replace("_seconds", "").Replace("labels", "label");
            string[] names = name == "uncertainty"
                ? [.. Uncertainty.Descriptor.Fields.InDeclarationOrder().Select(own => own.Name)
                    .Except(["gap_from_fit"])]
                : [name];
            Assert.All(names, own => Assert.Contains(flags, flag => flag.Name == "--" + own.Replace('_', '-')));
            Assert.True(run.GetProperty("spec").TryGetProperty(field.JsonName, out _));
        });
        Assert.Subset(
            SurfaceSurvey.Commands.Subcommands.Single(command => command.Name == "plan").Options
                .Select(flag => flag.Name).ToHashSet(),
            DrillPlanSpec.Descriptor.Fields.InDeclarationOrder()
                .Select(field => "--" + field.Name.Replace('_', '-')).ToHashSet());
        Assert.Equal(
            Enum.GetValues<Objective>().Except([Objective.Unspecified]).Select(objective => $"{objective}").Order(),
            Domain.Objective.All.Select(objective => objective.Name).Order());
    }
}
