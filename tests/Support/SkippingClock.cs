namespace FixtureMesh.Tests.Support;

/// <summary>The real clock, but a test can skip ahead. Timers keep real time, so the services go on polling.</summary>
internal sealed class SkippingClock : TimeProvider
{
    private long _skippedTicks;

    private TimeSpan Skipped => TimeSpan.FromTicks(Interlocked.Read(ref _skippedTicks));

    public void Skip(TimeSpan time) => Interlocked.Add(ref _skippedTicks, time.Ticks);

    public override DateTimeOffset GetUtcNow() => base.GetUtcNow() + Skipped;

    public override long GetTimestamp() => base.GetTimestamp() + (long)(Skipped.TotalSeconds * TimestampFrequency);
}
