using FixtureMesh.History.Runs;
using FixtureMesh.Optimizer.Inspecting;
using FixtureMesh.Optimizer.Runs;
using FixtureMesh.Optimizer.Solving;
using FixtureMesh.V1;
using Google.Protobuf.Reflection;
using Grpc.Core;

namespace FixtureMesh.Optimizer.Listing;

/// <summary>
/// Shows a run with all that has happened since its end: its inspections, and the ledger's decisions.
/// </summary>
internal sealed class CurrentRuns(RunLog log, InspectedRuns inspected, Notices notices, ModelReader models)
{
    /// <summary>Changes the run, and returns it.</summary>
    public async Task<Run> AsItStandsAsync(Run run, CancellationToken cancellation)
    {
        if (run.Damaged)
            return run;

        if (await IsAMisreadPassAsync(run, cancellation))
            return Withdraw(run);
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

    /// <summary>Changes the run into one with no result, and returns it.</summary>
    private static Run Withdraw(Run run)
    {
        Run withdrawn =
            new ListedRun(-1, run.RunId, null) { Brief = run, Damage = ChainedEvent.MisreadByAnOlderRelease }.ToRun();
        foreach (FieldDescriptor field in Run.Descriptor.Fields.InDeclarationOrder())
            field.Accessor.Clear(run);
        run.MergeFrom(withdrawn);
        return run;
    }

    /// <summary>
    /// Releases 1.0 and 1.1 stored the fields of a joint that they did not know, and then ran it without them. Their
    /// runs do not record which gaps they used.
    /// </summary>
    private async Task<bool> IsAMisreadPassAsync(Run run, CancellationToken cancellation)
    {
        if (run is not { Gaps: null, Assessment.Verdict: RunVerdict.Pass })
            return false;
        try
        {
            return (await models.GetJointAsync(run.Spec.ModelId, cancellation)).IsMisreadByRelease11();
        }
        catch (RpcException lost) when (!lost.MayPass())
        {
            // A check of the run reports a model that is gone or damaged.
            return false;
        }
    }
}
