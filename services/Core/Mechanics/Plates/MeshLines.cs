namespace FixtureMesh.Mechanics.Plates;

/// <summary>The lines of a rectangular mesh along one axis.</summary>
internal sealed class MeshLines
{
    private readonly double[] _at;

    /// <param name="wanted">Places to put a line, the most important first. One that would make a sliver is left out.</param>
    public MeshLines(double from, double to, double size, IEnumerable<double> wanted)
    {
        List<double> kept = [from, to];
        foreach (double at in wanted.Where(at => at > from && at < to))
        {
            if (~kept.BinarySearch(at) is int next and > 0 && at - kept[next - 1] > size / 5 && kept[next] - at > size / 5)
                kept.Insert(next, at);
        }

        _at = [.. kept.Zip(kept.Skip(1)).SelectMany(span => Divide(span.First, span.Second, size)), to];
    }

    public int Count => _at.Length;

    public double this[int line] => _at[line];

    public int Nearest(double at) => Locate(at) is var (line, share) && share > 0.5 ? line + 1 : line;

    /// <summary>The line before a place, and how far the place lies toward the next, from 0 to 1.</summary>
    public (int Line, double Share) Locate(double at)
    {
        int found = Array.BinarySearch(_at, at), line = Math.Clamp(found >= 0 ? found : ~found - 1, 0, Count - 2);
        double share = (at - _at[line]) / (_at[line + 1] - _at[line]);
        return (line, share < 1e-6 ? 0 : share > 1 - 1e-6 ? 1 : share);
    }

    private static IEnumerable<double> Divide(double from, double to, double size)
    {
        int pieces = Math.Max(1, (int)Math.Ceiling((to - from) / size - 1e-6));
        return Enumerable.Range(0, pieces).Select(piece => from + (to - from) * piece / pieces);
    }
}
