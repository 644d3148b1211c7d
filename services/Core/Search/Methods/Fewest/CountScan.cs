using FixtureMesh.Domain;
using FixtureMesh.Search.Engine;
using FixtureMesh.Search.Methods.Exact;
using FixtureMesh.Search.Planning;

namespace FixtureMesh.Search.Methods.Fewest;

/// <summary>Rules out a number of fasteners by going through all its layouts.</summary>
internal static class CountScan
{
    /// <summary>Finds a layout of this count that meets the target, or shows that there is none.</summary>
    public static async Task RunAsync(SearchSession session, int count, ShopRule waived = ShopRule.None)
    {
        if (!session.Evidence.RulesOut(count, waived))
            await ExactMethod.ScanAsync(session.SubSearch(count, Strategy.Scan, waived), session.Target.Threshold);
    }
}
