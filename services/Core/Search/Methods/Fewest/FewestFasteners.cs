using System.Numerics;
using FixtureMesh.Search.Engine;
using FixtureMesh.Search.Methods.Exact;

namespace FixtureMesh.Search.Methods.Fewest;

/// <summary>
/// Finds the fewest fasteners that meet the target, by running a method at one count after another: upward in growing
/// steps, then by bisection. That takes more fasteners to be better, which is usual but not certain. So the minimum is
/// called proved only after every layout of every smaller count has been ruled out.
/// </summary>
internal static class FewestFasteners
{
    /// <summary>The layouts × points that a proof may take unasked: a few seconds.</summary>
    private const long CheapProofWork = 400_000_000;

    /// <param name="proves">Proves the minimum whatever it takes.</param>
    /// <param name="persists">Spends what is left of the caller's budget on one fastener fewer.</param>
    public static async Task RunAsync(SearchSession session, Func<SearchSession, Task> method, bool proves, bool persists)
    {
        SearchRequest whole = session.Request;
        int least = whole.Rules.Required.Count, most = whole.Rules.MostFasteners, failed = least - 1;
        HashSet<int> provedCounts = [];
        bool IsMet() => session.Progress.Best?.Value <= whole.TargetValue;
        int Fewest() => session.Progress.Best!.Layout.Count;
        async Task TryAsync(int count, Func<SearchSession, Task> search)
        {
            session.Focus(count);
            await search(session);
            if (session.IsProven)
                provedCounts.Add(count);
        }

        if (whole.Start is not null)
            await TryAsync(whole.Start.Count, method);
        for (int count = least; !IsMet() && failed < most; count = Math.Min(most, count + Math.Max(1, (count - least - 2) / 2)))
        {
            await TryAsync(count, method);
            failed = IsMet() ? failed : count;
        }

        while (IsMet() && Fewest() > failed + 1)
        {
            int count = (failed + Fewest()) / 2;
            await TryAsync(count, method);
            failed = Fewest() > count ? count : failed;
        }

        for (long effort = 1; ; effort *= 2)
        {
            int[] open = [.. Enumerable.Range(least, (IsMet() ? Fewest() : most + 1) - least).Except(provedCounts)];
            BigInteger layouts = open.Aggregate(BigInteger.Zero, (sum, count) => sum + ExactMethod.Layouts(whole with { Fasteners = count }));
            bool canProve = proves
                ? whole.HasBudget || layouts <= ExactMethod.MostLayouts
                : layouts * whole.Joint.Nodes * whole.Joint.Interfaces <= (BigInteger)effort * CheapProofWork;
            foreach (int count in open.TakeWhile(count => canProve && !(IsMet() && Fewest() <= count)))
                await TryAsync(count, stage => ExactMethod.ScanAsync(stage, whole.TargetValue + Proposal.Tie));
            session.IsProven = canProve && IsMet();
            if (canProve || !persists || !whole.HasBudget)
                return;
            for (long round = 0; round < effort && Fewest() > least; round++)
                await TryAsync(IsMet() ? Fewest() - 1 : Fewest(), method);
            if (Fewest() == least && !IsMet())
                return;
        }
    }
}
