using FixtureMesh.Optimizer.Listing;
using FixtureMesh.V1;

namespace FixtureMesh.Optimizer.Measuring;

/// <summary>
/// A measurement that names no aircraft takes the name in a run's label, but it is of one aircraft only.
/// </summary>
internal static class BorrowedGaps
{
    private const int MostRuns = 20;

    /// <summary>A warning if an earlier run gave these very gaps to another aircraft.</summary>
    public static async Task<string[]> FindAsync(
        RunLister lister, Joint joint, RunSpec spec, CancellationToken cancellation)
    {
        if (!joint.GapsUsed().IsUnnamed() || AircraftNames.LabelIn(spec.Labels) is not { } own)
            return [];
        ListRunsResponse earlier =
            await lister.ListAsync(new() { ModelId = spec.ModelId, PageSize = MostRuns }, cancellation);
        IEnumerable<string> warnings =
            from run in earlier.Runs
            where run.Spec?.ModelId == spec.ModelId
            let other = AircraftNames.LabelIn(run.Spec.Labels)?.Value
            where other is not null && !AircraftNames.AreOne(other, own.Value)
            select $"the run is labelled {own.Key}={own.Value}, but run {run.RunId} used the same gaps for {other}; "
                + "check whose gaps they are";
        return [.. warnings.Take(1)];
    }
}
