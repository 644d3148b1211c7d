using FixtureMesh.Mechanics.Scoring;
using FixtureMesh.Search.Engine;
using FixtureMesh.Search.Methods.Greedy;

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
        if (whole.SeeksFewest && whole.Rules.Allows(witness))
            await session.StartAsync(witness);
    }

    /// <summary>The cheap first step alone: a greedy layout without some rules.</summary>
    public async Task ProbeAsync(ShopRule waived)
    {
        if (waived == ShopRule.None || session.Evidence.WitnessWithout(waived) is not null)
            return;
        session.Focus(whole.Fasteners, waived);
        await (whole.SeeksFewest
            ? GreedySteps.ClimbAsync(session, session.Request.Rules.Required)
            : GreedyMethod.RunAsync(session));
    }

    private async Task<Layout?> FindWithoutAsync(ShopRule waived)
    {
        await ProbeAsync(waived);
        foreach (int count in scanner.Affordable(session.Evidence.OpenCounts(waived), waived: waived))
        {
            if (session.Evidence.WitnessWithout(waived) is null)
                await scanner.ScanAsync(count, waived);
        }

        return session.Evidence.WitnessWithout(waived);
    }
}
