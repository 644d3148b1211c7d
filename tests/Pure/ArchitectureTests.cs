using System.Reflection;
using System.Text.RegularExpressions;
using FixtureMesh.V1;

namespace FixtureMesh.Tests.Pure;

/// <summary>The rules of dependency in docs/architecture.md.</summary>
public class ArchitectureTests
{
    [Theory]
    [InlineData("Mechanics", "")]
    [InlineData("Search", "Mechanics")]
    [InlineData("Protos", "")]
    [InlineData("Fitting", "Protos")]
    [InlineData("History", "Protos")]
    [InlineData("Hosting", "Protos")]
    [InlineData("Wire", "Protos Mechanics Hosting")]
    [InlineData("ModelStore", "Protos Mechanics Hosting Fitting")]
    [InlineData("ContactSolver", "Protos Mechanics Hosting Wire")]
    [InlineData("Optimizer", "Protos Mechanics Hosting Wire Search History Web")]
    [InlineData("Documents", "Protos Sdk Fitting")]
    [InlineData("Web", "Protos Sdk Formats Documents Hosting")]
    [InlineData("Sdk", "Protos")]
    [InlineData("Formats", "Protos Sdk Fitting")]
    [InlineData("Embedded", "Protos Mechanics Wire Search Hosting ModelStore ContactSolver Optimizer")]
    [InlineData("Cli", "Protos Sdk Formats Fitting Documents Web Hosting Embedded")]
    public void Project_UsesOnlyTheProjectsThatItMay(string project, string allowed) =>
        Assert.Empty(References(project).Where(name => name.StartsWith("FixtureMesh.", StringComparison.Ordinal)).Select(name => name.Split('.')[1]).Except(allowed.Split(' ')));

    [Theory]
    [InlineData("Mechanics")]
    [InlineData("Search")]
    public void Core_KnowsNothingOfTransportOrStorage(string project) =>
        Assert.All(References(project), name => Assert.Matches(@"^(FixtureMesh\.Mechanics|MathNet\.Numerics|System\.(?!Data|Net|IO).*)$", name));

    [Fact]
    public void UnsafeCode_StaysInTheAlgebraKernels()
    {
        IEnumerable<string> files = new[] { "services", "clients", "protos" }
            .SelectMany(folder => Directory.GetFiles(Repository.At(folder), "*.cs", SearchOption.AllDirectories))
            .Where(file => Regex.IsMatch(File.ReadAllText(file), @"\bunsafe\b|\bUnsafe\.|LoadUnsafe|CreateSpan"));

        Assert.Equal(
            [Repository.At("services/Core/Mechanics/Algebra")], files.Select(Path.GetDirectoryName).Distinct());
    }

    [Fact]
    public void Messages_CarryNoPathOrUrl()
    {
        string[] fields = [.. new[] { ModelsReflection.Descriptor, PartsReflection.Descriptor, SolverReflection.Descriptor, RunsReflection.Descriptor, EventsReflection.Descriptor, AuditReflection.Descriptor }
            .SelectMany(file => file.MessageTypes).SelectMany(message => message.Fields.InDeclarationOrder()).Select(field => field.Name)];

        Assert.Contains("model_id", fields);
        Assert.DoesNotContain(fields, name => Regex.IsMatch(name, "(^|_)(path|url|uri|file|folder)s?(_|$)"));
    }

    private static IEnumerable<string> References(string project) =>
        Assembly.Load(project == "Cli" ? "fixturemesh" : "FixtureMesh." + project)
            .GetReferencedAssemblies().Select(reference => reference.Name!);
}
