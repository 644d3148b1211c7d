using System.Text.RegularExpressions;
using FixtureMesh.Formats.Text;
using FixtureMesh.V1;

namespace FixtureMesh.Formats;

/// <summary>Layouts as people type them: hole ids between commas, semicolons or tabs.</summary>
public static partial class LayoutList
{
    private static readonly char[] Separators = [',', ';', '\t'];

    public static string[] Split(string layout)
    {
        string[] ids = layout.Split(Separators, StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        return layout.Contains('"') ? [.. ids.Select(id => id.Trim('"').Trim()).Where(id => id.Length > 0)] : ids;
    }

    /// <summary>Reads one layout per line, as hole indexes. Blank lines and comments are passed over.</summary>
    public static List<int[]> Read(string path, Joint joint)
    {
        var holes = new HoleIndex(joint);
        using var lines = new LineReader(path, TextFile.Open(path, null, out _));
        HashSet<string> ids = [.. joint.Holes.Select(hole => hole.Id)];
        List<int[]> layouts = [];
        try
        {
            while (lines.MoveToContent())
            {
                if (holes.TryFindPlain(lines.Line) is int[] plain)
                    layouts.Add(plain);
                else if (Split(WithoutComment(lines.Line.ToString(), ids)) is { Length: > 0 } named)
                    layouts.Add(holes.FindSteps(named));
            }
        }
        catch (FormatException failure)
        {
            throw lines.Error(failure.Message);
        }

        return layouts.Count > 0
            ? layouts
            : throw new InputException(path, null, "the file is empty: it holds no layout");
    }

    /// <summary>A comment runs from a #, % or // at the start of a word, unless that begins a hole's id.</summary>
    private static string WithoutComment(string line, HashSet<string> ids)
    {
        Match? comment = Mark().Matches(line).FirstOrDefault(mark => !ids.Contains(Split(line[mark.Index..])[0]));
        return comment is null || Split(line).All(ids.Contains) ? line : line[..comment.Index];
    }

    [GeneratedRegex(@"(?<=^|[\s,;])(#|%|//)")]
    private static partial Regex Mark();
}
