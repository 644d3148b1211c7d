using System.Collections.Concurrent;
using FixtureMesh.History.Inspections;
using FixtureMesh.History.Runs;
using FixtureMesh.Optimizer.Runs;
using FixtureMesh.V1;
using FixtureMesh.Wording;

namespace FixtureMesh.Optimizer.Inspecting;

/// <summary>Knows which runs were inspected, and shows each with what its latest inspection found.</summary>
internal sealed class InspectedRuns(InspectionLog log)
{
    /// <summary>A model's record is of so many of its latest runs.</summary>
    private const int MostRunsOfAJoint = 1000;

    private readonly ConcurrentDictionary<string, bool> _listed = [];
    private long _read;

    /// <summary>Changes the run, and returns it.</summary>
    public static Run AsBuilt(Run run, LatestInspection? latest)
    {
        run.Inspection = latest;
        return latest is null ? run : run.Assessed();
    }

    public static LatestInspection? SummaryOf(SealedInspection? stored)
    {
        if (stored is null)
            return null;
        Inspection worded = InspectionText.Worded(stored.Record.Clone());
        return new LatestInspection
        {
            InspectionId = worded.InspectionId,
            Verdict = worded.Assessment.Verdict,
            Summary = worded.Assessment.Summary,
            EarlierFailures = worded.Findings.EarlierFailures,
        };
    }

    /// <inheritdoc cref="AsBuilt"/>
    public async Task<Run> AsBuiltAsync(Run run, CancellationToken cancellation)
    {
        if (run.EndTime is null)
            return run;
        LatestInspection? own = await LatestOfAsync(log, run.RunId, cancellation);
        return AsBuilt(run, own ?? await OvertakingAsync(log, run, cancellation));
    }

    /// <summary>A follow-up rests on its readings. Later ones that fail have overtaken those.</summary>
    public static async Task<LatestInspection?> OvertakingAsync(
        InspectionLog log, Run followUp, CancellationToken cancellation)
    {
        if (SealedInspection.PartsOf(followUp.Spec.After) is not (string runId, _))
            return null;
        LatestInspection? latest = await LatestOfAsync(log, runId, cancellation);
        if (latest is not { Verdict: RunVerdict.Fail } || latest.InspectionId == followUp.Spec.After)
            return null;
        latest.Summary = $"{latest.InspectionId} is later than the one that this run follows, and {latest.Summary}";
        return latest;
    }

    /// <summary>Catches up with the store, and returns a test of a run's id.</summary>
    public async Task<Func<string, bool>> KnownAsync(CancellationToken cancellation)
    {
        await foreach (ListedInspection entry in log.ReadListAsync(Volatile.Read(ref _read), cancellation))
        {
            _listed.TryAdd(entry.RunId, true);
            Volatile.Write(ref _read, entry.Position + 1);
        }

        return _listed.ContainsKey;
    }

    /// <summary>
    /// A run knows only the readings that it follows, so it could pass an aircraft that has failed by others.
    /// </summary>
    public async Task<string[]> DoubtsOfAsync(RunSpec spec, CancellationToken cancellation)
    {
        List<string> alike = await log.LatestRunsAsync(spec.ModelId, MostRunsOfAJoint, cancellation);
        foreach (string runId in Enumerable.Reverse(alike))
        {
            if (await LatestOfAsync(log, runId, cancellation) is not { Verdict: RunVerdict.Fail } failed)
                continue;
            if (spec.Observed.Any(prior => prior.InspectionId == failed.InspectionId))
                continue;
            string doubt = $"the aircraft with these gaps failed the inspection of run {runId}, and this run does "
                + "not use those readings; a follow-up of that inspection does";
            return [doubt];
        }

        return [];
    }

    /// <summary>Why a run's latest inspection failed. Null if it passed, or there is none.</summary>
    public async Task<string?> FailureOfAsync(string runId, CancellationToken cancellation) =>
        await LatestOfAsync(log, runId, cancellation) is { Verdict: RunVerdict.Fail } failed ? failed.Summary : null;

    /// <summary>The inspections of a joint's aircraft, oldest run first.</summary>
    public async Task<List<Inspection>> OfJointAsync(Joint joint, CancellationToken cancellation)
    {
        List<Inspection> all = [];
        foreach (string runId in await log.LatestRunsAsync(joint.StructureId(), MostRunsOfAJoint, cancellation))
            all.AddRange((await log.ReadAsync(runId, cancellation)).Select(stored => stored.Record));
        return all;
    }

    /// <summary>An inspection that cannot be read may have failed, so it counts as one that did.</summary>
    private static async Task<LatestInspection?> LatestOfAsync(
        InspectionLog log, string runId, CancellationToken cancellation)
    {
        try
        {
            return SummaryOf(await log.LatestAsync(runId, cancellation));
        }
        catch (UnreadableHistoryException damage)
        {
            return new LatestInspection { Verdict = RunVerdict.Fail, Summary = damage.Message };
        }
    }
}
