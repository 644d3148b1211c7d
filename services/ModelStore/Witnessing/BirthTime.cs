using System.Runtime.InteropServices;
using System.Text;

namespace FixtureMesh.ModelStore.Witnessing;

/// <summary>When the file system made a file. A rename or a new owner keeps that time, and a copy does not.</summary>
internal static class BirthTime
{
    // From the Linux header stat.h. The layout of struct statx is the same on every processor.
    private const int WorkingFolder = -100, StatxBytes = 256, BirthSeconds = 80, BirthNanoseconds = 88;
    private const uint HasBirth = 0x800;

    /// <summary>0 if the file system does not keep it.</summary>
    public static long TicksOf(string path)
    {
        // On Linux, .NET answers with the time of the last change instead.
        if (!OperatingSystem.IsLinux())
            return File.GetCreationTimeUtc(path).Ticks;

        byte[] found = new byte[StatxBytes];
        if (!TryStatx(path, found) || (BitConverter.ToUInt32(found) & HasBirth) == 0)
            return 0;

        return BitConverter.ToInt64(found, BirthSeconds) * TimeSpan.TicksPerSecond
            + BitConverter.ToUInt32(found, BirthNanoseconds) / TimeSpan.NanosecondsPerTick;
    }

    private static bool TryStatx(string path, byte[] found)
    {
        try
        {
            return Statx(WorkingFolder, Encoding.UTF8.GetBytes(path + '\0'), 0, HasBirth, found) == 0;
        }
        catch (EntryPointNotFoundException)
        {
            return false;
        }
    }

    [DllImport("libc", EntryPoint = "statx")]
    private static extern int Statx(int folder, byte[] path, int flags, uint wanted, [Out] byte[] found);
}
