using System.Numerics;
using FixtureMesh.Mechanics.Enumeration;
using FixtureMesh.Mechanics.Joints;
using FixtureMesh.Search.Engine;
using FixtureMesh.Search.Methods.Auto;

namespace FixtureMesh.Search.Methods.Exact;

/// <summary>Proves the optimum by going through every layout, in ranges that any solver can take.</summary>
internal static class ExactMethod
{
    public const long MostLayouts = 1_000_000_000;

    /// <summary>A range's threshold is the best value from this many ranges before it, so that as many can be solved at once.</summary>
    private const int RangesUnderWay = 64;

    /// <summary>Layouts × points in one range: a few tenths of a second.</summary>
    private const int RangeWork = 20_000_000;

    public static BigInteger Layouts(SearchRequest request) => Combinations.Count(request.Rules.Optional.Count, request.FreeFasteners);

    public static string? Objection(SearchRequest request) => request.HasBudget || request.SeeksFewest || Layouts(request) <= MostLayouts
        ? null
        : $"{request.FreeFasteners} fasteners in {request.Rules.Optional.Count} holes make {Describe(Layouts(request))} layouts, and 'exact' takes up to {MostLayouts:N0}; "
            + "give a solve budget or a time limit, or use 'auto'";

    public static async Task RunAsync(SearchSession session)
    {
        await session.StartAsync(StartLayouts.GivenOrSpread(session));
        await RunAfterStartAsync(session);
    }

    public static async Task RunAfterStartAsync(SearchSession session)
    {
        // The lower the threshold, the sooner a solve can be abandoned.
        long most = AutoMethod.IsQuickToDrill(session.Request) ? 20_000 : 200;
        await new Flood(session, new Neighbourhoods(session.Request))
            .RunAsync((long)BigInteger.Min(Layouts(session.Request) / 100, most));
        await ScanAsync(session, null);
    }

    /// <param name="threshold">Looks only for a layout below this. Null looks for one better than the best.</param>
    public static async Task ScanAsync(SearchSession session, double? threshold)
    {
        JointShape joint = session.Request.Joint;
        BigInteger all = Layouts(session.Request);
        long total = (long)BigInteger.Min(Reach(all, session.SolveBudget), Combinations.MostRanks);
        int[] holes = Tour(joint, session.Request.Rules);
        int size = (int)Math.Clamp(total / 8, 64, Math.Max(64, RangeWork / joint.Points.Length));
        for (long first = 0; first < total || session.UnderWay > 0;)
        {
            if (first == total || session.UnderWay == RangesUnderWay)
            {
                await session.NextAsync();
                continue;
            }

            var range = new LayoutRange(holes, session.Request.FreeFasteners, first, (int)Math.Min(size, total - first), session.Request.Rules.MinSpacing);
            first += range.Count;
            string reason =
                $"Look for a better layout among numbers {range.First + 1:N0} to {first:N0} of {Describe(all)}.";
            await session.SubmitAsync(new RangeProposal("range", reason, session.Request.Rules.Required, range)
            {
                Threshold = threshold ?? session.Best.Value - Proposal.Tie,
            });
        }

        if (Reach(all, session.SolveBudget) < all)
            throw new BudgetSpentException();
    }

    /// <summary>
    /// Cuts and the spacing pass over layouts with no solve, so solves alone would not end a huge scan.
    /// </summary>
    private static BigInteger Reach(BigInteger all, long? budget)
    {
        const int LayoutsPerSolve = 100;
        return all > MostLayouts && budget is long solves
            ? BigInteger.Min(all, (BigInteger)solves * LayoutsPerSolve)
            : all;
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
