using FixtureMesh.Domain;
using FixtureMesh.Search.Engine;
using FixtureMesh.Search.Methods.Greedy;
using FixtureMesh.Search.Planning;

namespace FixtureMesh.Search.Methods.Fewest;

/// <summary>
/// Looks for the rules that stand between the joint and its target. It sets all of them aside, and if a layout then
/// meets the target, puts back each one that it can.
/// </summary>
internal sealed class ObstacleSearch(SearchSession session)
{
    private readonly SearchRequest _request = session.Request;

    public async Task RunAsync()
    {
        ShopRule waived = _request.Target.Rules;
        if (waived == ShopRule.None || await FindWithoutAsync(waived) is not Layout witness)
            return;
        foreach (ShopRule rule in Enum.GetValues<ShopRule>())
        {
            ShopRule fewer = waived & ~rule;
            if (fewer != waived && fewer != ShopRule.None && await FindWithoutAsync(fewer) is Layout found)
                (waived, witness) = (fewer, found);
        }

        // By luck it may keep the rules after all.
        if (_request.SeeksFewest && _request.Rules.Allows(witness))
            await session.StartAsync(witness);
    }

    /// <summary>The cheap first phase alone: a greedy layout without some rules.</summary>
    public async Task ProbeAsync(ShopRule waived)
    {
        if (waived == ShopRule.None || session.Evidence.WitnessWithout(waived) is not null)
            return;
        SearchSession probe = session.SubSearch(_request.Fasteners, Strategy.Fixed, waived);
        if (_request.SeeksFewest)
            await Climbing.RunAsync(probe, probe.Request.Rules.Required);
        else
            await GreedyMethod.RunAsync(probe);
    }

    private async Task<Layout?> FindWithoutAsync(ShopRule waived)
    {
        await ProbeAsync(waived);
        foreach (int count in session.Plan.Scan.Affordable(session.Evidence.OpenCounts(waived), waived: waived))
        {
            if (session.Evidence.WitnessWithout(waived) is null)
                await CountScan.RunAsync(session, count, waived);
        }

        return session.Evidence.WitnessWithout(waived);
    }
}
