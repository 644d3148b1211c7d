using FixtureMesh.Search.Engine;
using FixtureMesh.Search.Methods.Auto;
using FixtureMesh.Search.Methods.Exact;
using FixtureMesh.Search.Methods.Greedy;
using FixtureMesh.Search.Methods.LocalVariations;
using FixtureMesh.Search.Methods.Mads;

namespace FixtureMesh.Search.Methods;

/// <param name="Objection">Says why the method will not take a request, or returns null. It is asked before a run is stored.</param>
public sealed record SearchMethod(Func<SearchSession, Task> RunAsync, Func<SearchRequest, string?>? Objection = null);

/// <summary>Every search method, by the name that requests use.</summary>
public static class SearchMethods
{
    public const string Default = "auto";

    public static IReadOnlyDictionary<string, SearchMethod> ByName { get; } = new OrderedDictionary<string, SearchMethod>
    {
        ["auto"] = new(AutoMethod.RunAsync),
        ["exact"] = new(ExactMethod.RunAsync, ExactMethod.Objection),
        ["greedy"] = new(GreedyMethod.RunAsync),
        ["local-variations"] = new(LocalVariationsMethod.RunAsync),
        ["mads"] = new(BlackBoxMethod.RunAsync),
        ["relaxation"] = new(RelaxationMethod.RunAsync),
        ["modified-search"] = new(ModifiedSearchMethod.RunAsync),
    };
}
