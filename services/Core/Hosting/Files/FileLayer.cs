namespace FixtureMesh.Hosting.Files;

/// <summary>
/// The two things that Linux always allows and Windows may refuse: to replace a file that is open, and to delete one
/// that is mapped. A test passes a layer that keeps the rules of Windows.
/// </summary>
public class FileLayer
{
    public static FileLayer OfTheSystem { get; } = new();

    public static bool IsRefusal(Exception failure) => failure is IOException or UnauthorizedAccessException;

    public virtual void Move(string path, string target) => File.Move(path, target, overwrite: true);

    public virtual void Delete(string path) => File.Delete(path);

    /// <summary>False if the file is still there.</summary>
    public bool TryDelete(string path)
    {
        try
        {
            Delete(path);
            return true;
        }
        catch (Exception failure) when (IsRefusal(failure))
        {
            return false;
        }
    }
}
