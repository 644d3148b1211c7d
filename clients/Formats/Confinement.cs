namespace FixtureMesh.Formats;

/// <summary>The bounds of reading on behalf of a caller who is not at this machine.</summary>
/// <param name="PathsByName">The only files that can be opened, and the only names for them.</param>
public sealed record Confinement(
    IReadOnlyDictionary<string, string> PathsByName, long MostUnpackedBytes, CancellationToken Cancellation)
{
    private readonly ILookup<string, string> _namesInAnyCase =
        PathsByName.Keys.ToLookup(name => name, StringComparer.OrdinalIgnoreCase);

    /// <summary>
    /// A relative path with forward slashes and no dots as steps, so a\b\..\c is a/c. Null for a path that leads out.
    /// </summary>
    public static string? NameOf(string path)
    {
        List<string> steps = [];
        foreach (string step in path.Split('/', '\\').Where(step => step is not ("" or ".")))
        {
            if (step != "..")
                steps.Add(step);
            else if (steps.Count > 0)
                steps.RemoveAt(steps.Count - 1);
            else
                return null;
        }

        return path is ['/' or '\\', ..] ? null : string.Join('/', steps).Normalize();
    }

    /// <summary>The name of the file that a path means. A slip in case is forgiven, as on Windows.</summary>
    internal string? Find(string path)
    {
        if (PathsByName.ContainsKey(path))
            return path;
        if (NameOf(path) is not string name)
            return null;
        if (PathsByName.ContainsKey(name))
            return name;
        return _namesInAnyCase[name].ToArray() is [string only] ? only : null;
    }
}
