using System.Numerics;
using FixtureMesh.Mechanics.Enumeration;
using FixtureMesh.Mechanics.Joints;
using FixtureMesh.Search.Engine;
using FixtureMesh.Search.Methods.Auto;
using FixtureMesh.Search.Planning;

namespace FixtureMesh.Search.Methods.Exact;

/// <summary>Proves the optimum by going through every layout, in ranges that any solver can take.</summary>
internal static class ExactMethod
{
    /// <summary>
    /// A range's threshold is the best merit from this many ranges before it, so that as many can be solved at once.
    /// </summary>
    private const int RangesUnderWay = 64;

    public static string? Objection(SearchRequest request)
    {
        BigInteger layouts = ScanPlan.LayoutsOf(request.Rules, request.Fasteners);
        if (request.HasBudget || request.SeeksFewest || layouts <= ScanPlan.MostLayouts)
            return null;
        return $"{request.FreeFasteners} fasteners in {request.Rules.Optional.Count} holes make {Describe(layouts)} "
            + $"layouts, and 'exact' takes up to {ScanPlan.MostLayouts:N0}; "
            + "give a solve budget or a time limit, or use 'auto'";
    }

    public static async Task RunAsync(SearchSession session)
    {
        await session.StartAsync(StartLayouts.GivenOrSpread(session));
        await RunAfterStartAsync(session);
    }

    public static async Task RunAfterStartAsync(SearchSession session)
    {
        await new Flood(session, new Neighbourhoods(session.Request)).RunAsync(session.Plan.Scan.WarmUpLayouts);
        await ScanAsync(session, null);
    }

    /// <param name="threshold">Looks only for a layout below this. Null looks for one better than the best.</param>
    public static async Task ScanAsync(SearchSession session, double? threshold)
    {
        (SearchRequest request, ScanPlan plan) = (session.Request, session.Plan.Scan);
        BigInteger all = plan.Layouts, affordable = plan.LayoutsWithin(session.SolveBudget);
        long total = (long)BigInteger.Min(affordable, Combinations.MostRanks);
        int[] holes = Tour(request.Joint, request.Rules);
        for (long first = 0; first < total || session.UnderWay > 0;)
        {
            if (first == total || session.UnderWay == RangesUnderWay)
            {
                await session.NextAsync();
                continue;
            }

            int length = (int)Math.Min(plan.RangeLength(total), total - first);
            var range = new LayoutRange(holes, request.FreeFasteners, first, length, request.Rules.MinSpacing);
            first += range.Count;
            string reason =
                $"Look for a better layout among numbers {range.First + 1:N0} to {first:N0} of {Describe(all)}.";
            await session.SubmitAsync(new RangeProposal("range", reason, request.Rules.Required, range)
            {
                Threshold = threshold ?? session.Best.Merit - Proposal.Tie,
            });
        }

        if (affordable < all)
            throw new BudgetSpentException();
    }

    /// <summary>The holes, each followed by the nearest one left. Consecutive layouts then differ by a short move.</summary>
    private static int[] Tour(JointShape joint, ShopRules rules)
    {
        int[] tour = [.. rules.OptionalAlong];
        for (int i = 1; i < tour.Length; i++)
        {
            int nearest = Enumerable.Range(i, tour.Length - i).MinBy(later => joint.HoleDistance(tour[i - 1], tour[later]));
            (tour[i], tour[nearest]) = (tour[nearest], tour[i]);
        }

        return tour;
    }

    private static string Describe(BigInteger count) => count < 1_000_000_000_000_000 ? $"{count:N0}" : $"{count:0.0e0}";
}
