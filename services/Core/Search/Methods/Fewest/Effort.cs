using FixtureMesh.Search.Engine;
using FixtureMesh.Search.Methods.Auto;

namespace FixtureMesh.Search.Methods.Fewest;

/// <summary>
/// What a search for the fewest may spend unasked. It is counted in solves and never in seconds, so that a run repeats.
/// </summary>
internal static class Effort
{
    /// <summary>A few seconds, in solves of a joint of 410 points.</summary>
    private const double Allowance = 300_000;

    /// <summary>About what the default method takes at one count.</summary>
    private const double OneSearch = 70_000;

    /// <summary>A range passes over most of its layouts with no solve, so a scan may hold more than that.</summary>
    private const double ScanAllowance = 1_000_000;

    public static bool AllowsOneMoreSearch(SearchRequest request, long spent) =>
        (spent + OneSearch) * Math.Max(Weight(request), 0.2) <= Allowance && AutoMethod.IsQuickToDrill(request);

    /// <summary>The layouts that a proof may go through. Its bounds weaken as the joint grows.</summary>
    public static long CheapLayouts(SearchRequest request) =>
        (long)(ScanAllowance / Math.Max(Size(request), Size(request) * Size(request)) / ScanCost(request));

    /// <summary>No bound spares a layout its solve under the drill.</summary>
    private static double ScanCost(SearchRequest request) => request.Criterion.MinimizesDrillingGap ? 10 : 1;

    private static double Size(SearchRequest request) => request.Joint.Points.Length / 410.0;

    /// <summary>A solve's time grows with about the power 1.5 of the points.</summary>
    private static double Weight(SearchRequest request) => Size(request) * Math.Sqrt(Size(request));
}
