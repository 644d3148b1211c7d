using FixtureMesh.History.Stores;

namespace FixtureMesh.Optimizer.Listing;

/// <summary>Keeps a server's index up to date, so that no search has to.</summary>
internal sealed class RunIndexer(RunIndex index, TimeProvider time) : BackgroundService
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(10);

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        while (!stoppingToken.IsCancellationRequested)
        {
            try
            {
                await index.ExtendAsync(stoppingToken);
            }
            catch (Exception failure) when (failure is EventStoreException or OperationCanceledException)
            {
                // The scheduler reports an outage, and the next round makes up for this one.
            }

            await Task.Delay(Interval, time, stoppingToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }
}
