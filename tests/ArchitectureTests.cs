using System.Reflection;
using System.Text.RegularExpressions;
using FixtureMesh.V1;

namespace FixtureMesh.Tests;

/// <summary>The rules of dependency in docs/architecture.md.</summary>
public class ArchitectureTests
{
    [Theory]
    [InlineData("Mechanics", "")]
    [InlineData("Search", "Mechanics")]
    [InlineData("Protos", "")]
    [InlineData("History", "Protos")]
    [InlineData("Hosting", "Protos Mechanics")]
    [InlineData("ModelStore", "Protos Mechanics Hosting")]
    [InlineData("ContactSolver", "Protos Mechanics Hosting")]
    [InlineData("Optimizer", "Protos Mechanics Hosting Search History Web")]
    [InlineData("Web", "")]
    [InlineData("Sdk", "Protos")]
    [InlineData("Formats", "Protos Sdk")]
    public void Project_UsesOnlyTheProjectsThatItMay(string project, string allowed) =>
        Assert.Empty(References(project).Where(name => name.StartsWith("FixtureMesh.", StringComparison.Ordinal)).Select(name => name.Split('.')[1]).Except(allowed.Split(' ')));

    [Theory]
    [InlineData("Mechanics")]
    [InlineData("Search")]
    public void Core_KnowsNothingOfTransportOrStorage(string project) =>
        Assert.All(References(project), name => Assert.Matches(@"^(FixtureMesh\.Mechanics|MathNet\.Numerics|System\.(?!Data|Net|IO).*)$", name));

    [Fact]
    public void Messages_CarryNoPathOrUrl()
    {
        string[] fields = [.. new[] { ModelsReflection.Descriptor, PartsReflection.Descriptor, SolverReflection.Descriptor, RunsReflection.Descriptor, EventsReflection.Descriptor, AuditReflection.Descriptor }
            .SelectMany(file => file.MessageTypes).SelectMany(message => message.Fields.InDeclarationOrder()).Select(field => field.Name)];

        Assert.Contains("model_id", fields);
        Assert.DoesNotContain(fields, name => Regex.IsMatch(name, "(^|_)(path|url|uri|file|folder)s?(_|$)"));
    }

    private static IEnumerable<string> References(string project) =>
        Assembly.Load("FixtureMesh." + project).GetReferencedAssemblies().Select(reference => reference.Name!);
}
