using System.Numerics;
using FixtureMesh.Search.Engine;
using FixtureMesh.Search.Methods.Exact;

namespace FixtureMesh.Search.Methods.Auto;

/// <summary>
/// The default. It proves the optimum where that is cheap, floods where there are few fasteners, and anneals where there
/// are many. Its first round has a fixed budget. If the caller has given one of their own, longer rounds follow.
/// </summary>
internal static class AutoMethod
{
    /// <summary>Up to this many fasteners, a flood reaches most good layouts within its budget.</summary>
    private const int FewFasteners = 7;

    /// <summary>A range passes over about this many layouts in the time that a batch takes to score one.</summary>
    private const int RangeAdvantage = 3;

    private const int MostFloodLayouts = 2_000_000;

    private const long FloodLayouts = 70_000;

    public static async Task RunAsync(SearchSession session)
    {
        SearchRequest request = session.Request;
        await session.StartAsync(StartLayouts.GivenOrSpread(session));
        var neighbourhoods = new Neighbourhoods(request);
        BigInteger all = ExactMethod.Layouts(request);
        for (long budget = FirstBudget(request); all > RangeAdvantage * budget; budget *= 2)
        {
            if (request.FreeFasteners <= FewFasteners)
            {
                await new Flood(session, neighbourhoods).RunAsync(Math.Min(budget, MostFloodLayouts));
            }
            else
            {
                await new Annealing(session, neighbourhoods).RunAsync(session.Best.Layout, budget * 4 / 5, 0.03);
                await new Flood(session, neighbourhoods).RunAsync(Math.Min(budget / 5, MostFloodLayouts), scouts: false);
            }

            if (!request.HasBudget)
                return;
        }

        await ExactMethod.RunAfterStartAsync(session);
    }

    /// <summary>The layouts to score in the first round. With many samples each costs more, though far less than in proportion.</summary>
    private static long FirstBudget(SearchRequest request) =>
        (long)((request.FreeFasteners <= FewFasteners ? FloodLayouts : Math.Max(FloodLayouts, 500L * request.FreeFasteners)) / Math.Sqrt(request.Samples.Count));
}
