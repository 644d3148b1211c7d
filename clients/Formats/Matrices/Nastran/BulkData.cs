using System.Text;
using System.Text.RegularExpressions;
using FixtureMesh.Formats.Text;

namespace FixtureMesh.Formats.Matrices.Nastran;

/// <summary>A bulk data entry with its continuations joined: its name, then its data fields from 0.</summary>
internal sealed record Card(string Path, int Line, string Name, List<string> Fields)
{
    public string this[int field] => field < Fields.Count ? Fields[field] : "";

    public int Integer(int field, int? blank = null) =>
        this[field].Length == 0 && blank is int fallback ? fallback : Numbers.TryInteger(this[field], out int value) ? value : throw Error(field, "a whole number");

    public double Real(int field, double? blank = null) =>
        this[field].Length == 0 && blank is double fallback ? fallback : Numbers.TryReal(this[field], out double value) ? value : throw Error(field, "a finite number");

    public InputException Error(string cause) => new(Path, $"the {Name} card at line {Line}", cause);

    private InputException Error(int field, string expected) =>
        Error($"data field {field + 1} must be {expected}, but is {(this[field].Length == 0 ? "blank" : InputException.Quote(this[field]))}");
}

/// <summary>Reads Nastran's small, large and free fields. It goes on past ENDDATA, where some programs put their matrices.</summary>
internal static partial class BulkData
{
    private const int DeepestInclude = 8;

    public static bool Recognises(FileHead head) => head.Lines.Any(line => TellTale().IsMatch(line));

    /// <summary>The cards with one of the given names, from the file and those that it includes.</summary>
    public static IEnumerable<Card> Read(string path, params string[] names) => Read(path, names, []);

    private static IEnumerable<Card> Read(string path, string[] names, string[] includers)
    {
        using var lines = new LineReader(path);
        Card? card = null;
        while (lines.MoveToContent("$"))
        {
            string line = ExpandTabs(lines.Line.IndexOf('$') is int comment and >= 0 ? lines.Line[..comment] : lines.Line);
            bool isFree = line.Contains(',') && line.IndexOf(',') < 72;
            string first = (isFree ? line[..line.IndexOf(',')] : line[..Math.Min(8, line.Length)]).Trim();
            if (first.Length > 0 && first[0] is not ('+' or '*'))
            {
                if (card is not null)
                    yield return card;
                string name = first.TrimEnd('*', ' ').ToUpperInvariant();
                if (names.Any(wanted => name.StartsWith(wanted + " ", StringComparison.Ordinal)))
                    throw lines.Error("the fields are neither in columns of 8 or 16 characters nor separated by commas");
                card = names.Contains(name) ? new Card(path, lines.Number, name, []) : null;
                foreach (Card included in name.StartsWith("INCLUDE", StringComparison.Ordinal) ? Read(IncludedPath(lines, line, includers), names, [.. includers, path]) : [])
                    yield return included;
            }

            bool isLarge = first.StartsWith('*') || first.EndsWith('*');
            if (card is not null && isFree)
                AddFree(card.Fields, line, isLarge ? 4 : 8);
            else if (card is not null)
                AddFixed(card.Fields, line, isLarge ? 16 : 8);
        }

        if (card is not null)
            yield return card;
    }

    // Fields may touch, so they are cut by column before anything in them is read.
    private static void AddFixed(List<string> fields, string line, int width)
    {
        for (int start = 8; start < 72; start += width)
            fields.Add(start < line.Length ? line.AsSpan(start, Math.Min(width, line.Length - start)).Trim().ToString() : "");
    }

    // After a full line's fields comes a continuation mark, unless the data simply runs on.
    private static void AddFree(List<string> fields, string line, int perLine)
    {
        string[] given = line.Split(',', StringSplitOptions.TrimEntries)[1..];
        if (given.Length % perLine == 1 && given.Length > 1 && given[^1] is "" or ['+' or '*', ..])
            given = given[..^1];
        fields.AddRange(given);
        fields.AddRange(Enumerable.Repeat("", (perLine - given.Length % perLine) % perLine));
    }

    private static string IncludedPath(LineReader lines, string line, string[] includers)
    {
        string name = line.TrimStart()["INCLUDE".Length..].Trim().Trim('\'', '"').Replace('\\', '/');
        string path = Path.Combine(Path.GetDirectoryName(lines.Path) ?? "", name);
        return !File.Exists(path) ? throw lines.Error($"the included file {InputException.Quote(name)} does not exist")
            : includers.Length < DeepestInclude && !includers.Contains(path) ? path
            : throw lines.Error($"files include each other in a circle, or more than {DeepestInclude} deep");
    }

    private static string ExpandTabs(ReadOnlySpan<char> line)
    {
        if (!line.Contains('\t'))
            return line.ToString();
        var expanded = new StringBuilder();
        foreach (char character in line)
            expanded.Append(character == '\t' ? ' ' : character, character == '\t' ? 8 - expanded.Length % 8 : 1);
        return expanded.ToString();
    }

    [GeneratedRegex(@"^\s*(\$|(DMIG|CORD[12][RCS]|EXTRN|CEND|SOL|INCLUDE)\b|BEGIN\s+(BULK|SUPER)|GRID\s*[*,]?\s*\d)", RegexOptions.IgnoreCase)]
    private static partial Regex TellTale();
}
