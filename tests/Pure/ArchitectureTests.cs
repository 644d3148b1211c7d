using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using FixtureMesh.V1;
using Google.Protobuf.Reflection;

namespace FixtureMesh.Tests.Pure;

/// <summary>The rules of dependency in docs/architecture.md.</summary>
public class ArchitectureTests
{
    [Theory]
    [InlineData("Arithmetic", "")]
    [InlineData("Domain", "")]
    [InlineData("Mechanics", "Arithmetic Domain")]
    [InlineData("Search", "Domain Mechanics")]
    [InlineData("Protos", "")]
    [InlineData("Helpers", "Protos")]
    [InlineData("Fitting", "Protos Helpers Arithmetic")]
    [InlineData("History", "Protos Helpers")]
    [InlineData("Hosting", "Protos Helpers")]
    [InlineData("Wire", "Protos Helpers Domain Mechanics Hosting")]
    [InlineData("Wording", "Protos Helpers Domain Wire")]
    [InlineData("ModelStore", "Protos Helpers Domain Mechanics Wire Hosting Fitting")]
    [InlineData("ContactSolver", "Protos Helpers Domain Mechanics Hosting Wire Fitting")]
    [InlineData("Tables", "")]
    [InlineData("Optimizer.Library", "Protos Helpers Domain Mechanics Hosting Wire Wording Search History Tables")]
    [InlineData("Optimizer", "Hosting Optimizer.Library Gateway")]
    [InlineData("Gateway", "Protos Helpers Hosting Sdk Formats Checking Documents Web")]
    [InlineData("Checking", "Protos Helpers Domain Mechanics Wire Wording Sdk Formats Fitting")]
    [InlineData("Documents", "Protos Helpers Domain Wire Sdk Fitting Wording Tables")]
    [InlineData("Web", "Protos Helpers Domain Wire Wording Sdk Documents")]
    [InlineData("Sdk", "Protos")]
    [InlineData("Formats", "Protos Helpers Arithmetic Sdk Fitting")]
    [InlineData(
        "Embedded", "Protos Helpers Mechanics Wire Search Hosting ModelStore ContactSolver Optimizer.Library Gateway")]
    [InlineData(
        "Cli",
        "Protos Helpers Domain Mechanics Wire Wording Sdk Formats Fitting Checking Documents Web Hosting Embedded "
            + "Tables")]
    public void Project_UsesOnlyTheProjectsThatItMay(string project, string allowed) =>
        Assert.Empty(References(project).Where(name => name.StartsWith("FixtureMesh.", StringComparison.Ordinal))
            .Select(name => name["FixtureMesh.".Length..]).Except(allowed.Split(' ')));

    [Theory]
    [InlineData("Domain")]
    [InlineData("Mechanics")]
    [InlineData("Search")]
    public void Core_KnowsNothingOfTransportOrStorage(string project) =>
        Assert.All(References(project), name => Assert.Matches(
            @"^(FixtureMesh\.(Arithmetic|Domain|Mechanics)|MathNet\.Numerics|System\.(?!Data|Net|IO).*)$", name));

    /// <summary>The compiler drops a reference that is not used, and forgets that a file was linked.</summary>
    [Theory]
    [InlineData("services/Optimizer/Library", "^(protos|services/Core)/")]
    [InlineData("services/ModelStore", "^(protos|services/Core)/")]
    [InlineData("services/ContactSolver", "^(protos|services/Core)/")]
    [InlineData(
        "services/Gateway", "^(protos|clients/(Sdk|Formats|Checking|Documents|Web)|services/Core/(?!History|Search))")]
    public void Service_IsBuiltOnlyFromTheFoldersThatItMay(string folder, string allowed)
    {
        string[] sources = [.. SourcesOf(Directory.GetFiles(Repository.At(folder), "*.csproj").Single())];

        Assert.Contains("protos/FixtureMesh.Protos.csproj", sources);
        Assert.All(sources, source => Assert.Matches(allowed, source));
    }

    [Theory]
    [InlineData("Protos")]
    [InlineData("Helpers")]
    [InlineData("Domain")]
    public void SharedProject_OpensItsInsidesToNoOther(string project) =>
        Assert.Empty(Assembly.Load("FixtureMesh." + project).GetCustomAttributes<InternalsVisibleToAttribute>());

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
        string[] fields =
        [
            .. from type in typeof(Joint).Assembly.GetTypes()
               let message = type.GetProperty("Descriptor")?.GetValue(null) as MessageDescriptor
               from field in message?.Fields.InDeclarationOrder() ?? []
               select field.Name,
        ];

        Assert.Contains("model_id", fields);
        Assert.DoesNotContain(fields, name => Regex.IsMatch(name, "(^|_)(path|url|uri|file|folder)s?(_|$)"));
    }

    /// <summary>The projects and linked files that go into a project, directly or not.</summary>
    private static IEnumerable<string> SourcesOf(string project) =>
        from item in XDocument.Load(project).Descendants()
        where item.Name.LocalName is "ProjectReference" or "Compile" && item.Attribute("Include") is not null
        let path = Path.GetFullPath(item.Attribute("Include")!.Value, Path.GetDirectoryName(project)!)
        let further = item.Name.LocalName == "Compile" ? [] : SourcesOf(path)
        from source in further.Prepend(Path.GetRelativePath(Repository.Root, path).Replace('\\', '/'))
        select source;

    private static IEnumerable<string> References(string project) =>
        Assembly.Load(project == "Cli" ? "fixturemesh" : "FixtureMesh." + project)
            .GetReferencedAssemblies().Select(reference => reference.Name!);
}
