using System.Text.RegularExpressions;
using FixtureMesh.Formats.Text;

namespace FixtureMesh.Formats.Tables;

/// <summary>A column that a reader looks for, under its own name or another that people give it.</summary>
internal sealed record ColumnName(string Name, params string[] Aliases)
{
    public static ColumnName X { get; } = new("x", "xcoord", "xcoordinate", "xlocation", "xposition");

    public static ColumnName Y { get; } = new("y", "ycoord", "ycoordinate", "ylocation", "yposition");

    public static ColumnName Z { get; } = new("z", "zcoord", "zcoordinate", "zlocation", "zposition");

    public static ColumnName Node { get; } = new("node", "nodeid", "nodenumber", "nodeno", "grid");

    /// <summary>The columns that answer to this name. An alias counts only if the name itself is absent.</summary>
    public Column[] In(IReadOnlyList<Column> columns) =>
        columns.Where(column => column.Key == Spelling.Fold(Name)).ToArray() is { Length: > 0 } named
            ? named
            : [.. columns.Where(column => Aliases.Contains(column.Key))];
}

/// <param name="Title">The heading without its unit.</param>
/// <param name="Unit">The unit that the heading gives in brackets, or that stands in the row below it.</param>
internal sealed partial record Column(int Index, string Title, string? Unit)
{
    public string Key { get; } = Spelling.Fold(Title);

    public static Column Headed(int index, string heading) =>
        WithUnit().Match(heading) is { Success: true } match && IsUnit(match.Groups["unit"].Value)
            ? new(index, match.Groups["title"].Value, match.Groups["unit"].Value)
            : new(index, heading, null);

    public static bool IsUnit(string text) => (Units.LengthNamed(text) ?? Units.ForceNamed(text)) is not null;

    [GeneratedRegex(@"^(?<title>.{1,200}?)(\s*[\[(]\s*(?<unit>\w+)\s*[\])]|\s*[,/]\s*(?<unit>\w+)|[ _](?<unit>mm|cm|um|µm|inch))$")]
    private static partial Regex WithUnit();
}
