namespace FixtureMesh.Hosting;

/// <summary>The memory that this process may use: the machine's, or its container's limit.</summary>
public static class Memory
{
    public const double Megabyte = 1 << 20;

    public static long Bytes { get; } = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    /// <summary>Says that this much cannot be had, or returns null.</summary>
    public static string? Shortfall(long bytes) =>
        bytes > Bytes ? $"it needs {bytes / Megabyte:N0} MB of memory, and the service has {Bytes / Megabyte:N0} MB" : null;
}
