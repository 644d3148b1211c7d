namespace FixtureMesh.Hosting;

/// <summary>The memory that this process may use: the machine's, or the 75% of a container's that .NET takes.</summary>
public static class Memory
{
    public const double Megabyte = 1 << 20;

    public static long Bytes { get; } = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    /// <summary>What models may take together. The rest is for modest work, messages and warm starts.</summary>
    public static long ForModels => Math.Max(Bytes * 2 / 3 - 24 * (long)Megabyte, Bytes / 4);

    /// <summary>Says that this much cannot be had, or returns null.</summary>
    public static string? Shortfall(long bytes) => Shortfall(bytes, bytes);

    /// <summary>The same for work that may just get by with less than it should have.</summary>
    public static string? Shortfall(long least, long ample) => least > Bytes
        ? $"it needs {ample / Megabyte:N0} MB of memory, and the service has {Bytes / Megabyte:N0} MB"
        : null;
}
