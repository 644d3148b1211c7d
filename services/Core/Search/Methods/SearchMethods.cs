using FixtureMesh.Search.Engine;
using FixtureMesh.Search.Methods.LocalVariations;

namespace FixtureMesh.Search.Methods;

/// <summary>Every search method, by the name that requests use.</summary>
public static class SearchMethods
{
    public const string Default = "local-variations";

    public static IReadOnlyDictionary<string, Func<SearchSession, Task>> ByName { get; } = new OrderedDictionary<string, Func<SearchSession, Task>>
    {
        ["local-variations"] = LocalVariationsMethod.RunAsync,
    };
}
