using FixtureMesh.Search.Methods.Auto;
using FixtureMesh.Search.Methods.Exact;
using FixtureMesh.Search.Methods.Greedy;
using FixtureMesh.Search.Methods.LocalVariations;
using FixtureMesh.Search.Methods.Mads;
using FixtureMesh.Search.Planning;

namespace FixtureMesh.Search.Methods;

/// <summary>Every search method, by the name that requests use.</summary>
public static class SearchMethods
{
    public const string Default = "auto";

    /// <summary>Raise this if a change could alter what a method or its plan proposes. Release 1.0 had none.</summary>
    public const int Version = 8;

    public static IReadOnlyDictionary<string, SearchMethod> ByName { get; } = new OrderedDictionary<string, SearchMethod>
    {
        ["auto"] = new(AutoMethod.RunAsync, Approach.Adaptive) { Abilities = Abilities.All },
        ["exact"] = new(ExactMethod.RunAsync, Approach.Exhaustive)
        {
            Abilities = Abilities.Drilling,
            Objection = ExactMethod.Objection,
        },
        ["greedy"] = new(GreedyMethod.RunAsync)
        {
            Abilities = Abilities.All & ~Abilities.Retightening & ~Abilities.Shimming,
        },
        ["local-variations"] = new(LocalVariationsMethod.RunAsync),
        ["mads"] = new(BlackBoxMethod.RunAsync),

        // It puts some force in every hole, which leaves none to drill.
        ["relaxation"] = new(RelaxationMethod.RunAsync) { Abilities = Abilities.Uncertainty },
        ["modified-search"] = new(ModifiedSearchMethod.RunAsync),
    };
}
