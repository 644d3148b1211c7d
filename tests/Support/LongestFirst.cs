using Xunit.Sdk;
using Xunit.v3;

[assembly: TestCollectionOrderer(typeof(LongestFirst))]

namespace FixtureMesh.Tests.Support;

/// <summary>Starts the long classes first, so that no core is idle while the last of them ends.</summary>
public sealed class LongestFirst : ITestCollectionOrderer
{
    private static readonly string[] Marks =
        [".ReleasedTests", ".InstallTests", ".DocumentationTests", $".{Layer.EndToEnd}.", ".FuzzTests", ".Search."];

    public IReadOnlyCollection<T> OrderTestCollections<T>(IReadOnlyCollection<T> testCollections)
        where T : ITestCollection =>
        [.. testCollections.OrderBy(tests => Marks.TakeWhile(mark => !IsMarked(tests, mark)).Count())];

    private static bool IsMarked(ITestCollection tests, string mark) =>
        tests.TestCollectionDisplayName.Contains(mark, StringComparison.Ordinal);
}
