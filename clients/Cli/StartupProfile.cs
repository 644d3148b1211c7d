using System.Runtime;
using System.Security.Cryptography;

namespace FixtureMesh.Cli;

/// <summary>
/// Most of a short command's time goes to compiling methods. This keeps the list of those that a command needed last
/// time, and the runtime compiles them ahead on another core. The list holds nothing of the user's, and no result
/// depends on it. The runtime passes over a list that another release has left.
/// </summary>
/// <param name="kept">The list that all processes read, and its checksum. It is only ever replaced whole.</param>
/// <param name="own">
/// The runtime reads and writes one name in place, so each process gives it a name of its own.
/// </param>
internal sealed class StartupProfile(string kept, string own) : IDisposable
{
    private const int LongestCommand = 20, MostBytes = 16 << 20;

    /// <summary>Whether the command has done its whole job, so that its list is worth keeping.</summary>
    public bool IsWorthKeeping { get; set; }

    /// <summary>Null if the first word can be no command, or if the user's folder cannot be written.</summary>
    public static StartupProfile? Begin(string[] args)
    {
        string home = Environment.GetFolderPath(
            Environment.SpecialFolder.LocalApplicationData, Environment.SpecialFolderOption.DoNotVerify);
        string command = args.FirstOrDefault("");
        if (home.Length == 0 || command.Length is 0 or > LongestCommand || !command.All(char.IsAsciiLetter))
            return null;

        string folder = Path.Combine(home, "fixturemesh-startup");
        (string kept, string own) = (Path.Combine(folder, command), Path.Combine(folder, $"{Guid.NewGuid():N}"));
        bool hasBegun = TryOnDisk(() =>
        {
            Directory.CreateDirectory(folder);
            File.WriteAllBytes(own, ReadIfSound(kept));
            ProfileOptimization.SetProfileRoot(folder);
            ProfileOptimization.StartProfile(Path.GetFileName(own));
        });
        TryOnDisk(() => File.Delete(own));
        return hasBegun ? new StartupProfile(kept, own) : null;
    }

    public void Dispose()
    {
        ProfileOptimization.StartProfile(null);
        if (IsWorthKeeping)
            TryOnDisk(Keep);
        TryOnDisk(() => File.Delete(own));
    }

    /// <summary>The runtime trusts its list, so it must never get a damaged one.</summary>
    private static ReadOnlySpan<byte> ReadIfSound(string path)
    {
        if (new FileInfo(path) is not { Exists: true, Length: > SHA256.HashSizeInBytes and < MostBytes })
            return [];

        ReadOnlySpan<byte> stored = File.ReadAllBytes(path), list = stored[..^SHA256.HashSizeInBytes];
        return stored.EndsWith(SHA256.HashData(list)) ? list : [];
    }

    private static bool TryOnDisk(Action work)
    {
        try
        {
            work();
            return true;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }

    private void Keep()
    {
        File.AppendAllBytes(own, SHA256.HashData(File.ReadAllBytes(own)));
        File.Move(own, kept, overwrite: true);
    }
}
