using FixtureMesh.Search.Engine;
using FixtureMesh.Search.Planning;

namespace FixtureMesh.Search.Methods.Conforming;

/// <summary>
/// Searches for the probability of meeting the target on the real aircraft. A PASS must hold as measured too, so the
/// usual search comes first, and its proofs that fewer fasteners cannot do stay true.
/// </summary>
/// <param name="method">Runs the usual search for a request that allows for no error.</param>
internal sealed class ConformanceSearch(SearchSession session, Func<SearchSession, Task> method)
{
    private readonly ConformancePlan _plan = new(session.Request);

    public Task RunAsync()
    {
        if (session.Request.SeeksFewest)
            return FindFewestAsync();
        var trials = new DrawTrials(session, _plan, without: null);
        var hard = new HardDraws(session.Request, without: null, _plan.HardDraws);
        return new MostProbable(session, _plan, trials, hard, method).RunAsync();
    }

    private async Task FindFewestAsync()
    {
        SearchSession stage = session.Stage(session.Request.AsMeasured());
        await method(stage);
        BestLayout asMeasured = stage.Best;
        if (!stage.Target.IsMetBy(asMeasured.Merit))
            return;

        var search = new FewestConfident(session, _plan, without: null, method);
        await search.RunAsync(asMeasured);
        if (_plan.SpareRounds > 0)
            await search.LowerAsync(_plan.SpareRounds);
        if (search.Fewest?.Count <= asMeasured.Layout.Count || !_plan.RanksErrors)
            return;

        ErrorCost[] costs = await session.ErrorCostsAsync(session.Best.Layout, _plan.CostDraws);
        await new FewestConfident(session, _plan, costs[0].Source, method).RunAsync(asMeasured);
    }
}
