using System.Data.Common;

namespace FixtureMesh.Hosting.Files;

public static class FullDisk
{
    /// <summary>ENOSPC, and EDQUOT on Linux and macOS; then Windows's two codes.</summary>
    private static readonly int[] SystemCodes = [28, 122, 69, unchecked((int)0x80070070), unchecked((int)0x80070027)];

    /// <summary>Whether a failure, or one inside it, is for want of room on a disk or in a database.</summary>
    public static bool Caused(Exception? failure) => failure switch
    {
        null => false,
        IOException when SystemCodes.Contains(failure.HResult) => true,
        DbException { SqlState: "53100" } => true,

        // SQLite gives the second when it cannot grow the index of its log.
        DbException when failure.Message.Contains("disk is full") || failure.Message.Contains("disk I/O error") => true,
        _ => Caused(failure.InnerException),
    };
}
