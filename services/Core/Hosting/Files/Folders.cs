using System.Runtime.InteropServices;
using System.Text;

namespace FixtureMesh.Hosting.Files;

public static class Folders
{
    /// <summary>
    /// On Unix a rename survives a power cut only once its folder is flushed, and .NET cannot open a folder.
    /// </summary>
    public static void Flush(string folder)
    {
        if (!OperatingSystem.IsWindows() && Open(Encoding.UTF8.GetBytes(folder + '\0'), 0) is int descriptor and >= 0)
        {
            using var handle = new Microsoft.Win32.SafeHandles.SafeFileHandle(descriptor, ownsHandle: true);
            RandomAccess.FlushToDisk(handle);
        }
    }

    [DllImport("libc", EntryPoint = "open")]
    private static extern int Open(byte[] path, int flags);
}
