using System.Text;
using System.Text.RegularExpressions;
using FixtureMesh.Formats.Text;

namespace FixtureMesh.Formats.Matrices.Nastran;

/// <summary>
/// Reads Nastran's small, large and free fields. It goes on past ENDDATA, where some programs put their matrices.
/// The executive and case control, which come before BEGIN BULK, are no bulk data: see <see cref="ControlSection"/>.
/// </summary>
internal sealed partial class BulkData
{
    private readonly string[] _names;
    private readonly ControlSection _control = new();
    private int _partition, _includes;
    private bool _isAfterEnd;

    private BulkData(string[] names) => _names = names;

    public static bool Recognises(FileHead head) => head.Lines.Any(line => TellTale().IsMatch(line));

    /// <summary>The cards with one of the given names, from the file and those that it includes.</summary>
    public static IEnumerable<Card> Read(string path, params string[] names) => new BulkData(names).ReadFile([path]);

    /// <summary>OptiStruct also takes // and # for comments.</summary>
    private static bool MoveToEntry(LineReader lines)
    {
        while (lines.MoveToContent("$"))
        {
            if (lines.Line.TrimStart() is not (['/', '/', ..] or ['#', ..]))
                return true;
        }

        return false;
    }

    /// <summary>A line's first field, and its data fields.</summary>
    private static (string First, List<string> Fields) Split(ReadOnlySpan<char> written, Func<string, bool> isWanted)
    {
        string line = ExpandTabs(written.IndexOf('$') is int comment and >= 0 ? written[..comment] : written);
        line = line.IndexOf("//", StringComparison.Ordinal) is int slashes and >= 0 ? line[..slashes] : line;
        if (SpacedReplication().IsMatch(line))
            line = string.Join(',', line.Split(' ', StringSplitOptions.RemoveEmptyEntries)) + ",";
        bool isFree = line.Contains(',') && line.IndexOf(',') < 72;
        string first = (isFree ? line[..line.IndexOf(',')] : line[..Math.Min(8, line.Length)]).Trim();
        bool isLarge = first.StartsWith('*') || first.EndsWith('*');
        List<string> fields = [];
        if (isWanted(first) && isFree)
            AddFree(fields, line, isLarge ? 4 : 8);
        else if (isWanted(first))
            AddFixed(fields, line, isLarge ? 16 : 8);
        return (first, fields);
    }

    private static bool IsContinuation(string first) => first is "" or ['+' or '*', ..];

    private static string NameOf(string first) => first.TrimEnd('*', ' ').ToUpperInvariant();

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

    /// <summary>The name after INCLUDE. In quotes it may run over several lines, and hold any character.</summary>
    private static string IncludedName(LineReader lines)
    {
        const int LongestName = 4096;
        string name = lines.Line.TrimStart()["INCLUDE".Length..].Trim().TrimStart(",=").Trim().ToString();
        if (name.Length == 0 && lines.MoveToContent("$"))
            name = lines.Line.Trim().ToString();
        if (name is not [('\'' or '"') and char quote, ..])
            return name.Split('$')[0].Trim();
        while (name.IndexOf(quote, 1) < 0)
        {
            name += name.Length < LongestName && lines.MoveNext()
                ? lines.Line.Trim().ToString()
                : throw lines.Error("the quotation mark after INCLUDE is never closed");
        }

        return name[1..name.IndexOf(quote, 1)].Trim();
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

    private IEnumerable<Card> ReadFile(string[] includers)
    {
        using var lines = new LineReader(includers[^1]);
        var replication = new Replication(lines);
        Card? card = null;
        while (MoveToEntry(lines))
        {
            bool isInclude = Include().IsMatch(lines.Line);
            if (!isInclude && _control.Holds(lines))
            {
                if (_names.Contains(ControlSection.CardName) && _control.CardOf(lines) is Card command)
                    yield return command;
                continue;
            }

            (string first, List<string> fields) = Split(lines.Line, field => IsWanted(field, card));
            if (!isInclude && IsContinuation(first))
            {
                replication.Continue(card, fields);
                card?.Fields.AddRange(fields);
                continue;
            }

            if (card is not null)
                yield return card;
            IEnumerable<Card> next = isInclude
                ? ReadIncluded(lines, includers)
                : Begin(lines, first, fields, card, replication);
            card = null;
            foreach (Card begun in next)
            {
                if (card is not null)
                    yield return card;
                card = begun;
            }
        }

        if (card is not null)
            yield return card;
    }

    private bool IsWanted(string first, Card? card) =>
        IsContinuation(first) || first[0] == '=' ? card is not null : _names.Contains(NameOf(first));

    private IEnumerable<Card> ReadIncluded(LineReader lines, string[] includers)
    {
        // An alter, such as SSSALTERDIR:name, lies in the solver's own folders and holds no bulk data.
        string name = IncludedName(lines);
        _includes++;
        if (_control.IsInExecutive && name.IndexOf(':') > 1)
            yield break;

        // A mesh that was exported by itself has an ENDDATA, which ends only that file.
        bool wasAfterEnd = _isAfterEnd;
        foreach (Card card in ReadFile([.. includers, Includes.Find(lines, name, includers, _includes)]))
            yield return card;
        _isAfterEnd = wasAfterEnd;
    }

    /// <summary>The wanted cards that a line begins. All but the last are whole.</summary>
    private IEnumerable<Card> Begin(
        LineReader lines, string first, List<string> fields, Card? before, Replication replication)
    {
        string name = NameOf(first);
        if (name[0] == '=')
            return before is null ? [] : replication.Expand(first, fields, before);
        if (_names.Any(wanted => name.StartsWith(wanted + " ", StringComparison.Ordinal)))
            throw lines.Error("the fields are neither in columns of 8 or 16 characters nor separated by commas");
        _isAfterEnd |= name.StartsWith("ENDDATA", StringComparison.Ordinal);
        if (lines.Line.TrimStart().StartsWith("BEGIN", StringComparison.OrdinalIgnoreCase))
            _partition = Super().Match(lines.Line.ToString()) is { Success: true } super
                ? lines.Integer(super.Groups[1].ValueSpan)
                : 0;
        if (!_names.Contains(name))
            return [];
        var card =
            new Card(lines.Path, lines.Number, name, fields) { Partition = _partition, IsAfterEnd = _isAfterEnd };
        return [replication.Fill(card, before)];
    }

    [GeneratedRegex(
        @"^\s*(\$|(DMIG?|CORD[12][RCS]|EXTRN|CEND|SOL|INCLUDE)\b|BEGIN\s+(BULK|SUPER)|GRID\s*\*?\s*,?\s*\d)",
        RegexOptions.IgnoreCase)]
    private static partial Regex TellTale();

    [GeneratedRegex(@"^\s*INCLUDE([\s,='""]|$)", RegexOptions.IgnoreCase)]
    private static partial Regex Include();

    [GeneratedRegex(@"^[^$]*SUPER\s*=?\s*([0-9]+)", RegexOptions.IgnoreCase)]
    private static partial Regex Super();

    /// <summary>
    /// A replication that keeps to no columns: its first field is too long, or its second comes early.
    /// </summary>
    [GeneratedRegex(@"^(?=[^,]*$)=([^ ]{8}|.{6}[0-9]{2}|.{0,5} [=*])")]
    private static partial Regex SpacedReplication();
}
