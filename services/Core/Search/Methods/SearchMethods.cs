using FixtureMesh.Search.Engine;
using FixtureMesh.Search.Methods.Auto;
using FixtureMesh.Search.Methods.Exact;
using FixtureMesh.Search.Methods.Fewest;
using FixtureMesh.Search.Methods.Greedy;
using FixtureMesh.Search.Methods.LocalVariations;
using FixtureMesh.Search.Methods.Mads;

namespace FixtureMesh.Search.Methods;

/// <param name="Objection">Says why the method will not take a request, or returns null. It is asked before a run is stored.</param>
/// <param name="Proves">In a search for the fewest fasteners, the minimum is proved even if that is slow.</param>
/// <param name="Persists">In such a search, the caller's whole budget is used, and with none the effort is
/// bounded.</param>
public sealed record SearchMethod(Func<SearchSession, Task> Search, Func<SearchRequest, string?>? Objection = null, bool Proves = false, bool Persists = false)
{
    public async Task RunAsync(SearchSession session)
    {
        SearchRequest request = session.Request;
        if (request.SeeksFewest)
        {
            await new FewestFasteners(session, Proves ? AutoMethod.RunAsync : RunAtCountAsync, Proves, Persists)
                .RunAsync();
            return;
        }

        await RunAtCountAsync(session);
        if (session.Evidence.RulesOut(request.Fasteners, ShopRule.None))
            await new ObstacleSearch(session, request, new CountScanner(session, request, proves: false)).RunAsync();
    }

    /// <summary>Where the rules leave only one layout, there is nothing for the method to do.</summary>
    private Task RunAtCountAsync(SearchSession session) =>
        ExactMethod.Layouts(session.Request) == 1 ? ExactMethod.RunAsync(session) : Search(session);
}

/// <summary>Every search method, by the name that requests use.</summary>
public static class SearchMethods
{
    public const string Default = "auto";

    /// <summary>Raise this whenever a change could alter what any method proposes. Release 1.0 recorded none.</summary>
    public const int Version = 5;

    public static IReadOnlyDictionary<string, SearchMethod> ByName { get; } = new OrderedDictionary<string, SearchMethod>
    {
        ["auto"] = new(AutoMethod.RunAsync, Persists: true),
        ["exact"] = new(ExactMethod.RunAsync, ExactMethod.Objection, Proves: true),
        ["greedy"] = new(GreedyMethod.RunAsync),
        ["local-variations"] = new(LocalVariationsMethod.RunAsync),
        ["mads"] = new(BlackBoxMethod.RunAsync),
        ["relaxation"] = new(RelaxationMethod.RunAsync),
        ["modified-search"] = new(ModifiedSearchMethod.RunAsync),
    };
}
