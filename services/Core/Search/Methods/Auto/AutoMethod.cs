using System.Numerics;
using FixtureMesh.Search.Engine;
using FixtureMesh.Search.Methods.Exact;
using FixtureMesh.Search.Methods.Sequences;

namespace FixtureMesh.Search.Methods.Auto;

/// <summary>
/// The default. It proves the optimum where that is cheap, floods where there are few fasteners, and anneals where there
/// are many. It stops after a fixed budget. If the caller has given one of their own, longer rounds follow.
/// </summary>
internal static class AutoMethod
{
    /// <summary>Up to this many fasteners, a flood reaches most good layouts within its budget.</summary>
    private const int FewFasteners = 7;

    /// <summary>A range passes over about this many layouts in the time that a batch takes to score one.</summary>
    private const int RangeAdvantage = 3;

    private const long FloodLayouts = 70_000;

    private const int FirstSweeps = 20;

    /// <summary>The layouts with which a costly one is polished.</summary>
    private const int SweptPerFastener = 15;

    /// <summary>Each round is twice as long as the one before, this many times.</summary>
    private const int Doublings = 3;

    /// <summary>With more fasteners than this, too few moves change the largest gap for a walk to follow it.</summary>
    private const int MostForPlainWalks = 16;

    /// <summary>Past this many fasteners × nodes, a flood after the annealing takes longer than the annealing.</summary>
    private const long MostPolishingWork = 300_000;

    /// <summary>Past so many holes × samples × points, drilling one layout whole takes too long for a flood.</summary>
    private const long MostDrillingForFloods = 300_000;

    public static Task RunAsync(SearchSession session) =>
        session.Request.Joint.IsElastic ? new SequenceMethod(session).RunAsync() : FindHolesAsync(session);

    /// <summary>Whether a search can afford to drill thousands of layouts whole.</summary>
    public static bool IsQuickToDrill(SearchRequest request) => !request.Criterion.MinimizesDrillingGap
        || (long)request.Joint.Holes.Length * request.Samples.Count * request.Joint.Rows <= MostDrillingForFloods;

    private static async Task FindHolesAsync(SearchSession session)
    {
        SearchRequest request = session.Request;
        await session.StartAsync(StartLayouts.GivenOrSpread(session));
        var neighbourhoods = new Neighbourhoods(request);
        BigInteger all = ExactMethod.Layouts(request);
        bool floods = request.FreeFasteners <= FewFasteners && IsQuickToDrill(request);
        bool polishes = !floods && IsQuickToDrill(request);

        // With many samples a layout costs more, though far less than in proportion.
        long firstLayouts = (long)(FloodLayouts / Math.Sqrt(request.Samples.Count));
        long leastPolish = firstLayouts * 200 / Math.Max(request.Joint.Nodes.Length, 400);
        for (long round = 0, spent = 0; all > RangeAdvantage * (spent + firstLayouts); round++)
        {
            int length = 1 << (int)Math.Min(round, Doublings);
            spent += length * firstLayouts;
            if (floods)
                await new Flood(session, neighbourhoods).RunAsync(length * firstLayouts);
            else
                await new Annealing(session).RunAsync(session.Best.Layout, length * FirstSweeps);
            if (polishes && round > 1 && request.FreeFasteners <= MostForPlainWalks)
                await new PlainAnnealing(session, neighbourhoods).RunAsync(firstLayouts * request.FreeFasteners / 35);
            if (polishes && round > 0 && (long)request.FreeFasteners * request.Joint.Nodes.Length <= MostPolishingWork)
                await new Flood(session, neighbourhoods).RunAsync(Math.Max(10L * length * request.FreeFasteners, leastPolish), scouts: false);
            if (!IsQuickToDrill(request))
                await new Sweep(session, neighbourhoods)
                    .RunAsync((long)length * SweptPerFastener * request.FreeFasteners);
            if (!request.HasBudget && (floods || round > 0))
                return;
        }

        await ExactMethod.RunAfterStartAsync(session);
    }
}
