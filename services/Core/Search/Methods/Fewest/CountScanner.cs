using System.Numerics;
using FixtureMesh.Search.Engine;
using FixtureMesh.Search.Methods.Exact;

namespace FixtureMesh.Search.Methods.Fewest;

/// <summary>Rules out numbers of fasteners by going through all their layouts, where that can be afforded.</summary>
/// <param name="proves">Affords whatever the exact method would.</param>
internal sealed class CountScanner(SearchSession session, SearchRequest whole, bool proves)
{
    /// <summary>As many of the counts, from the first on, as can be scanned together.</summary>
    /// <param name="effort">How many times the cheap work may be spent.</param>
    public int[] Affordable(IEnumerable<int> counts, long effort = 1, ShopRule waived = ShopRule.None)
    {
        if (whole.Joint.IsElastic)
            return [];
        if (proves && whole.HasBudget)
            return [.. counts];
        SearchRequest request = whole.Without(waived);
        BigInteger left = proves ? ExactMethod.MostLayouts : (BigInteger)effort * Effort.CheapLayouts(whole);
        return [.. counts.TakeWhile(count => (left -= ExactMethod.Layouts(request with { Fasteners = count })) >= 0)];
    }

    /// <summary>Finds a layout of this count that meets the target, or shows that there is none.</summary>
    public async Task ScanAsync(int count, ShopRule waived = ShopRule.None)
    {
        if (session.Evidence.RulesOut(count, waived))
            return;
        session.Focus(count, waived);
        await ExactMethod.ScanAsync(session, session.Target.Threshold);
    }
}
