using FixtureMesh.Formats.Text;
using FixtureMesh.V1;

namespace FixtureMesh.Formats;

/// <summary>Layouts as people type them: hole ids between commas, semicolons or tabs.</summary>
public static class LayoutList
{
    private static readonly char[] Separators = [',', ';', '\t'];

    public static string[] Split(string layout)
    {
        string[] ids = layout.Split(Separators, StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        return layout.Contains('"') ? [.. ids.Select(id => id.Trim('"').Trim()).Where(id => id.Length > 0)] : ids;
    }

    /// <summary>Reads one layout per line, as hole indexes. Blank lines are passed over.</summary>
    public static List<int[]> Read(string path, Joint joint)
    {
        var holes = new HoleIndex(joint);
        using var lines = new LineReader(path, TextFile.Open(path, null, out _));
        List<int[]> layouts = [];
        try
        {
            while (lines.MoveToContent())
            {
                if (holes.TryFindPlain(lines.Line) is int[] plain)
                    layouts.Add(plain);
                else if (Split(lines.Line.ToString()) is { Length: > 0 } ids)
                    layouts.Add(holes.Find(ids));
            }
        }
        catch (FormatException failure)
        {
            throw lines.Error(failure.Message);
        }

        return layouts;
    }
}
