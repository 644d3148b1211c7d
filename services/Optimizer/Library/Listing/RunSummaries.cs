using System.IO.Compression;
using FixtureMesh.History.Runs;
using FixtureMesh.Optimizer.Runs;
using FixtureMesh.V1;
using Google.Protobuf;

namespace FixtureMesh.Optimizer.Listing;

/// <summary>
/// As much of a run as a filter looks at, and the stored form of a block of those. A summary with no spec knows only
/// the run's id.
/// </summary>
internal static class RunSummaries
{
    public static Run OfId(string runId) => new() { RunId = runId };

    public static Run Of(RunSnapshot snapshot) => Of(snapshot.ToRun());

    /// <summary>A damaged run is not summarized, since it may yet be mended.</summary>
    public static Run Of(ListedRun? listed, string runId) =>
        listed is { Damage: "" } ? Of(listed.ToRun()) : OfId(runId);

    /// <summary>What is fixed when a run starts.</summary>
    public static Run RequestOf(Run summary) => new()
    {
        Spec = new RunSpec(summary.Spec ?? new()) { Criterion = null },
        BaseModelId = summary.BaseModelId,
        JointName = summary.JointName,
        Gaps = summary.Gaps,
        Caller = summary.Caller,
        StartTime = summary.StartTime,
    };

    private static Run Of(Run run)
    {
        return new Run
        {
            RunId = run.RunId,
            Spec = new RunSpec
            {
                ModelId = run.Spec.ModelId,
                Method = run.Spec.Method,
                Labels = { run.Spec.Labels },
                After = run.Spec.After,
                Template = run.Spec.Template,
                DrillPlan = run.Spec.DrillPlan is null ? null : new(),
            },
            BaseModelId = run.BaseModelId,
            TemplateDepartures = { run.TemplateDepartures },
            JointName = run.JointName,
            Gaps = new GapsUsed { Aircraft = { RunFilter.AircraftOf(run) }, Samples = run.Gaps?.Samples ?? 0 },
            Caller = run.Caller,
            StartTime = run.StartTime,
            State = run.State,
            Assessment = new Assessment { Verdict = run.Assessment.Verdict },
        };
    }

    /// <summary>Whether the run had ended, so that the summary holds for good.</summary>
    public static bool IsFinal(this Run summary) =>
        summary.State is RunState.Finished or RunState.Cancelled or RunState.Failed;

    public static bool MayKeep(this RunFilter filter, Run summary) =>
        summary.IsFinal() ? filter.Keeps(summary) : summary.Spec is null || filter.KeepsRequestOf(summary);

    public static byte[] Pack(IEnumerable<Run> summaries, long block)
    {
        using var packed = new MemoryStream();
        using (var zlib = new ZLibStream(packed, CompressionLevel.Optimal))
            new ListRunsResponse { Runs = { summaries }, NextPageToken = $"{block}" }.WriteTo(zlib);
        return packed.ToArray();
    }

    /// <summary>Null if the bytes fail zlib's checksum, or are not this block, whole.</summary>
    public static IReadOnlyList<Run>? Unpack(byte[] packed, long block)
    {
        try
        {
            using var zlib = new ZLibStream(new MemoryStream(packed), CompressionMode.Decompress);
            ListRunsResponse found = ListRunsResponse.Parser.ParseFrom(zlib);
            return found.Runs.Count == RunIndex.Block && found.NextPageToken == $"{block}" ? found.Runs : null;
        }
        catch (Exception failure) when (failure is InvalidDataException or IOException)
        {
            return null;
        }
    }
}
