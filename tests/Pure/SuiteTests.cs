using System.Reflection;
using System.Text.RegularExpressions;

namespace FixtureMesh.Tests.Pure;

/// <summary>The rules in docs/testing.md.</summary>
public class SuiteTests
{
    [Fact]
    public void EveryTest_IsInALayer_AndHasATimeLimit()
    {
        var tests =
            from type in typeof(SuiteTests).Assembly.GetTypes()
            from method in type.GetMethods()
            from fact in method.GetCustomAttributes<Xunit.FactAttribute>()
            select (Name: $"{type}.{method.Name}", Layer: Layers.Of(type.Namespace), fact.Timeout);

        Assert.NotEmpty(tests);
        Assert.All(tests, test => Assert.True(test is { Layer: not null, Timeout: > 0 }, test.Name));
    }

    [Fact]
    public async Task PureTest_CanHostNoService_AndStartNoProcess()
    {
        Func<Task>[] attempts =
        [
            () => TestMesh.StartAsync(),
            () => ServedMesh.StartAsync(),
            () => Tool.RunPlainAsync("--help"),
            () => Child.RunAsync("dotnet", ["--version"]),
        ];

        foreach (Func<Task> attempt in attempts)
            Assert.Contains("must be in", (await Assert.ThrowsAsync<InvalidOperationException>(attempt)).Message);
    }

    /// <summary>Child checks the layer. The browser and CalculiX are started by classes of the last layer.</summary>
    [Fact]
    public void QuickLayers_HaveNoWayToAProcessButChild()
    {
        var startsProcess = new Regex(@"\bProcess(\.Start|\s*[({]|StartInfo)|Microsoft\.Playwright|EndToEnd\.[A-Z]");

        IEnumerable<string?> files =
            from folder in new[] { "Pure", "InProcess", "Support" }
            from file in Directory.GetFiles(Repository.At("tests/" + folder), "*.cs", SearchOption.AllDirectories)
            where startsProcess.IsMatch(File.ReadAllText(file))
            select Path.GetFileName(file);

        Assert.Equal(["Child.cs"], files);
    }
}
