using System.Diagnostics;
using FixtureMesh.History.Ledgers;
using FixtureMesh.V1;
using Grpc.Core;

namespace FixtureMesh.Optimizer.Records.Auditing;

/// <summary>Sends a store check's faults and progress as they come, and adds them up.</summary>
internal sealed class StoreReport(IServerStreamWriter<VerifyStoreResponse> replies, CancellationToken cancellation)
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(0.25);

    private readonly HashSet<string> _faultyRuns = [];
    private readonly Stopwatch _sinceProgress = Stopwatch.StartNew();
    private string _soundUpTo = "";

    public StoreVerdict Verdict { get; } = new();

    /// <summary>Only a run's first fault is told.</summary>
    public async Task FaultAsync(string problem, string runId = "")
    {
        if (runId.Length > 0 && !_faultyRuns.Add(runId))
            return;
        Verdict.Faults++;
        await replies.WriteAsync(new() { Fault = new() { RunId = runId, Problem = problem } }, cancellation);
    }

    public async Task PassedAsync(SealedEntry entry, SealedEntry head)
    {
        if (Verdict.Faults == 0)
            _soundUpTo = $"{entry.Checkpoint}";
        if (_sinceProgress.Elapsed < Interval)
            return;

        _sinceProgress.Restart();
        var progress = new StoreProgress { EntriesDone = entry.Position + 1, Entries = head.Position + 1 };
        await replies.WriteAsync(new() { Progress = new(progress) { Checkpoint = _soundUpTo } }, cancellation);
    }

    public Task EndAsync(SealedEntry? head)
    {
        Verdict.Valid = Verdict.Faults == 0;
        Verdict.Checkpoint = Verdict.Valid ? $"{head?.Checkpoint}" : "";
        return replies.WriteAsync(new() { Verdict = Verdict }, cancellation);
    }
}
