using System.Numerics;
using FixtureMesh.Search.Engine;
using FixtureMesh.Search.Methods.Exact;

namespace FixtureMesh.Search.Methods.Fewest;

/// <summary>
/// Finds the fewest fasteners that meet the target, by running a method at one count after another: upward in growing
/// steps, then by bisection. That takes more fasteners to be better, which is usual but not certain. So the minimum is
/// called proved only after every layout of every smaller count has been ruled out.
/// </summary>
/// <param name="proves">Proves the minimum whatever it takes.</param>
/// <param name="persists">Spends what is left of the caller's budget on one fastener fewer.</param>
internal sealed class FewestFasteners(
    SearchSession session, Func<SearchSession, Task> method, bool proves, bool persists)
{
    /// <summary>The layouts × points that a proof may take unasked: a few seconds.</summary>
    private const long CheapProofWork = 400_000_000;

    private readonly SearchRequest _whole = session.Request;
    private readonly double _target = session.Ranking.TargetValue;
    private readonly HashSet<int> _provedCounts = [];

    private int Least => _whole.Rules.Required.Count;

    private int Most => _whole.Rules.MostFasteners;

    private bool IsMet => session.Progress.Best?.Value <= _target;

    private int Fewest => session.Progress.Best!.Layout.Count;

    public async Task RunAsync()
    {
        if (_whole.Start is not null)
            await TryAsync(_whole.Start.Count, method);
        await BisectAsync(failed: await ClimbAsync());
        for (long effort = 1; !await TryProofAsync(effort); effort *= 2)
        {
            if (!persists || !_whole.HasBudget)
                return;
            for (long round = 0; round < effort && Fewest > Least; round++)
                await TryAsync(IsMet ? Fewest - 1 : Fewest, method);
            if (Fewest == Least && !IsMet)
                return;
        }
    }

    /// <summary>Tries ever more fasteners until the target is met. Returns the last count that failed.</summary>
    private async Task<int> ClimbAsync()
    {
        int failed = Least - 1;
        for (int count = Least; !IsMet && failed < Most; count = Math.Min(
            Most, count + Math.Max(1, (count - Least - 2) / 2)))
        {
            await TryAsync(count, method);
            failed = IsMet ? failed : count;
        }

        return failed;
    }

    private async Task BisectAsync(int failed)
    {
        while (IsMet && Fewest > failed + 1)
        {
            int count = (failed + Fewest) / 2;
            await TryAsync(count, method);
            failed = Fewest > count ? count : failed;
        }
    }

    /// <summary>Rules out the smaller counts if that is affordable, and returns whether it was.</summary>
    private async Task<bool> TryProofAsync(long effort)
    {
        int[] open = [.. Enumerable.Range(Least, (IsMet ? Fewest : Most + 1) - Least).Except(_provedCounts)];
        bool canProve = CanAfford(open, effort);
        foreach (int count in open.TakeWhile(count => canProve && !(IsMet && Fewest <= count)))
            await TryAsync(count, stage => ExactMethod.ScanAsync(stage, _target + Proposal.Tie));
        session.IsProven = canProve && IsMet;
        return canProve;
    }

    private bool CanAfford(int[] counts, long effort)
    {
        BigInteger layouts = counts.Select(count => ExactMethod.Layouts(_whole with { Fasteners = count }))
            .Aggregate(BigInteger.Zero, BigInteger.Add);
        return proves
            ? _whole.HasBudget || layouts <= ExactMethod.MostLayouts
            : layouts * _whole.Joint.Points.Length <= (BigInteger)effort * CheapProofWork;
    }

    private async Task TryAsync(int count, Func<SearchSession, Task> search)
    {
        session.Focus(count);
        await search(session);
        if (session.IsProven)
            _provedCounts.Add(count);
    }
}
