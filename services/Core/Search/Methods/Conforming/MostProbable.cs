using FixtureMesh.Domain;
using FixtureMesh.Search.Engine;
using FixtureMesh.Search.Planning;

namespace FixtureMesh.Search.Methods.Conforming;

/// <summary>
/// Looks for the layout of one count that meets the target most probably. Its first round runs the method on the
/// measured aircraft, and each later one on the draws that the layouts before it did worst on. A race ends each round.
/// </summary>
/// <param name="method">Runs a sub-search at one count.</param>
internal sealed class MostProbable(
    SearchSession session, ConformancePlan plan, DrawTrials trials, HardDraws hard, Func<SearchSession, Task> method)
{
    /// <summary>At the request's own count. The session keeps the best layout that is compared.</summary>
    public async Task RunAsync()
    {
        Layout latest = await SearchAsMeasuredAsync(session.Request.Fasteners, session.Request.Start);
        Tried best = await trials.CompareAsync(latest);
        HashSet<Layout> compared = [latest];
        bool mayImprove = best.Outcomes.Length > 0 && !session.Plan.HasOneLayout;
        for (int round = 0; mayImprove && round < plan.Rounds + plan.SpareRounds; round++)
        {
            hard.LearnFrom(await trials.LearnAsync(latest));
            latest = await SearchOnHardDrawsAsync(best.Layout);
            if (compared.Add(latest) && await trials.CompareAsync(latest) is var rival && rival.Merit < best.Merit)
                best = rival;
        }

        // The draws of the comparison may be too few to show the confidence.
        if (!trials.Meets(best) && best.Probability >= session.Request.Assurance!.Confidence)
            await trials.ShowAsync(best.Layout);
    }

    public Task<Layout> SearchAsMeasuredAsync(int fasteners, Layout? start) =>
        SearchAsync(session.Request.AsMeasured(), fasteners, start);

    public Task<Layout> SearchOnHardDrawsAsync(Layout start) =>
        SearchAsync(session.Request.On(hard.Scenario), start.Count, start);

    private async Task<Layout> SearchAsync(SearchRequest request, int fasteners, Layout? start)
    {
        request = request with { Fasteners = fasteners, SeeksFewest = false, Start = start };
        var race = new Race(request, plan.Entrants);
        SearchSession stage = session.Stage(request, race.Enter);
        await method(stage);
        int first = trials.TakeFresh(Race.MostDraws);
        return await race.RunAsync((layout, count) => trials.SolveAsync(layout, first, count)) ?? stage.Best.Layout;
    }
}
