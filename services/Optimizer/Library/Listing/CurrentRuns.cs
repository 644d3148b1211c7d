using FixtureMesh.History.Runs;
using FixtureMesh.Optimizer.Inspecting;
using FixtureMesh.Optimizer.Runs;
using FixtureMesh.V1;

namespace FixtureMesh.Optimizer.Listing;

/// <summary>
/// Shows a run with all that has happened since its end: its inspections, and the ledger's decisions.
/// </summary>
internal sealed class CurrentRuns(RunLog log, InspectedRuns inspected, Notices notices)
{
    /// <summary>Changes the run, and returns it.</summary>
    public async Task<Run> AsItStandsAsync(Run run, CancellationToken cancellation)
    {
        if (run.Damaged)
            return run;

        await notices.AddAsync(run, cancellation);
        return await inspected.AsBuiltAsync(run, cancellation);
    }

    /// <summary>The run whose end an entry of the ledger records, in whatever state it is.</summary>
    public async Task<Run> OfEntryAsync(LedgerEntry entry, CancellationToken cancellation)
    {
        ListedRun? found = await log.DescribeAsync(entry.RunId, cancellation);
        Run brief = entry.Ended.Brief;
        if (found is null || (found.Run is not null && found.Run.Head.Hash != brief.HeadHash))
            found = new ListedRun(-1, entry.RunId, null) { Brief = brief, Damage = $"run {entry.RunId} is lost" };
        return await AsItStandsAsync(found.ToRun(), cancellation);
    }
}
