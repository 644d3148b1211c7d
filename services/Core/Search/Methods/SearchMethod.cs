using FixtureMesh.Domain;
using FixtureMesh.Search.Engine;
using FixtureMesh.Search.Methods.Auto;
using FixtureMesh.Search.Methods.Conforming;
using FixtureMesh.Search.Methods.Exact;
using FixtureMesh.Search.Methods.Fewest;
using FixtureMesh.Search.Methods.Sequences;
using FixtureMesh.Search.Methods.Shimming;
using FixtureMesh.Search.Planning;

namespace FixtureMesh.Search.Methods;

/// <summary>What not every method can do.</summary>
[Flags]
public enum Abilities
{
    None = 0,
    Drilling = 1,
    Ordering = 2,
    Retightening = 4,
    Uncertainty = 8,
    Shimming = 16,
    All = Drilling | Ordering | Retightening | Uncertainty | Shimming,
}

public sealed class SearchMethod
{
    private readonly Func<SearchSession, Task> _search;

    /// <param name="search">Finds a layout of the session's count.</param>
    internal SearchMethod(Func<SearchSession, Task> search, Approach approach = Approach.Fixed) =>
        (_search, Approach) = (search, approach);

    public Approach Approach { get; }

    public Abilities Abilities { get; init; } = Abilities.Drilling | Abilities.Uncertainty;

    /// <summary>Asked before a run is stored: says why the method will not take it, or returns null.</summary>
    public Func<SearchRequest, string?>? Objection { get; init; }

    /// <summary>Says what the method cannot do of all that is needed, or returns null.</summary>
    public string? Lacks(Abilities needed) => (needed & ~Abilities) switch
    {
        Abilities.None => null,
        var lacking when lacking.HasFlag(Abilities.Shimming) => "cannot search for shims; use 'auto'",
        Abilities.Drilling => "cannot minimize the drilling gap; use 'auto'",
        Abilities.Uncertainty => "cannot prove which layout is the most probable under an uncertainty; use 'auto'",
        Abilities.Retightening => "cannot tighten a fastener again; leave the steps out, or use 'auto'",
        _ => "cannot put elastic fasteners in order; use 'auto'",
    };

    internal Task RunAsync(SearchSession session) => session.Plan.Strategy switch
    {
        Strategy.Conforming => new ConformanceSearch(session, RunWithNoErrorAsync).RunAsync(),
        Strategy.Shimming => new ShimSearch(session).RunAsync(),
        _ => RunWithNoErrorAsync(session),
    };

    private Task RunWithNoErrorAsync(SearchSession session) => session.Plan.DropsIdleSteps
        ? IdleSteps.DropAfterAsync(session, () => SearchAsync(session))
        : SearchAsync(session);

    private async Task SearchAsync(SearchSession session)
    {
        if (session.Plan.Strategy == Strategy.Fewest)
        {
            bool scansItself = Approach == Approach.Exhaustive;
            await new FewestFasteners(session, scansItself ? AutoMethod.RunAsync : RunAtCountAsync).RunAsync();
            return;
        }

        await RunAtCountAsync(session);
        if (session.Request.Scenario is null && session.Evidence.RulesOut(session.Request.Fasteners, ShopRule.None))
            await new ObstacleSearch(session).RunAsync();
    }

    private Task RunAtCountAsync(SearchSession session) =>
        session.Plan.HasOneLayout ? ExactMethod.RunAsync(session) : _search(session);
}
