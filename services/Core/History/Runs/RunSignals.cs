using System.Text;
using FixtureMesh.History.Stores;

namespace FixtureMesh.History.Runs;

/// <summary>
/// Messages about a run that are not part of its history. They have streams of their own, so any replica can leave
/// one without racing the run's owner.
/// </summary>
public sealed class RunSignals(IEventStore store)
{
    private const string Released = "Released";

    internal static string[] StreamsOf(string runId) => ["lease-" + runId, "cancel-" + runId];

    /// <summary>Asks the owner, present or future, to stop the run. The first request stands.</summary>
    public Task RequestCancelAsync(string runId, string caller, CancellationToken cancellation) =>
        store.AppendAsync("cancel-" + runId, 0, [new NewEvent("CancelRequested", Encoding.UTF8.GetBytes(caller))], cancellation);

    /// <summary>Who asked to cancel the run, or null.</summary>
    public async Task<string?> CancelledByAsync(string runId, CancellationToken cancellation) =>
        await store.ReadLastAsync("cancel-" + runId, cancellation) is StoredEvent request ? Encoding.UTF8.GetString(request.Data) : null;

    /// <summary>Shows that the owner is alive while it has no iteration to record.</summary>
    public Task BeatAsync(string runId, CancellationToken cancellation) =>
        store.AppendLastAsync("lease-" + runId, new NewEvent("Beat", []), cancellation);

    /// <summary>Says that the owner has stopped at this head, so that another need not wait for the lease to run out.</summary>
    public Task ReleaseAsync(string runId, ChainedEvent head, CancellationToken cancellation) =>
        store.AppendLastAsync("lease-" + runId, new NewEvent(Released, head.Sealed.Hash.ToByteArray()), cancellation);

    /// <summary>Returns a number that grows with every sign of life, and whether the run was released where it now stands.</summary>
    public async Task<(long Pulse, bool IsReleased)> ReadLeaseAsync(RunSnapshot run, CancellationToken cancellation)
    {
        StoredEvent? last = await store.ReadLastAsync("lease-" + run.RunId, cancellation);
        return (run.Head.Event.Sequence + (last?.Position + 1 ?? 0), last?.Type == Released && run.Head.Sealed.Hash.Span.SequenceEqual(last.Data));
    }
}
