using FixtureMesh.Mechanics.Scoring;
using FixtureMesh.Search.Engine;

namespace FixtureMesh.Search.Methods.Fewest;

/// <summary>
/// Looks for the rules that stand between the joint and its target. It sets all of them aside, and if a layout then
/// meets the target, puts back each one that it can.
/// </summary>
internal sealed class ObstacleSearch(SearchSession session, SearchRequest whole, CountScanner scanner)
{
    public async Task RunAsync()
    {
        ShopRule waived = whole.GivenRules;
        if (waived == ShopRule.None || await FindWithoutAsync(waived) is not Layout witness)
            return;
        foreach (ShopRule rule in Enum.GetValues<ShopRule>())
        {
            ShopRule fewer = waived & ~rule;
            if (fewer != waived && fewer != ShopRule.None && await FindWithoutAsync(fewer) is Layout found)
                (waived, witness) = (fewer, found);
        }

        // By luck it may keep the rules after all.
        session.Focus(witness.Count);
        if (whole.Rules.Allows(witness))
            await session.StartAsync(witness);
    }

    private async Task<Layout?> FindWithoutAsync(ShopRule waived)
    {
        session.Focus(0, waived);
        await GreedySteps.ClimbAsync(session, session.Request.Rules.Required);
        foreach (int count in scanner.Affordable(session.Evidence.OpenCounts(waived), waived: waived))
        {
            if (session.Evidence.WitnessWithout(waived) is null)
                await scanner.ScanAsync(count, waived);
        }

        return session.Evidence.WitnessWithout(waived);
    }
}
