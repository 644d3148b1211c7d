using System.Text.RegularExpressions;
using FixtureMesh.V1;

namespace FixtureMesh.Formats.Tables;

/// <summary>A column that a reader looks for, under its own name or another that people give it.</summary>
/// <param name="Aliases">The likeliest first.</param>
internal sealed record ColumnName(string Name, params string[] Aliases)
{
    /// <summary>The columns that answer to this name, or else to the first of its aliases that any does.</summary>
    public Column[] In(IReadOnlyList<Column> columns)
    {
        string key = Spelling.Fold(Name);
        Column[] named = [.. columns.Where(column => column.Key == key)];
        if (named.Length > 0)
            return Array.Exists(named, column => column.IsNamed)
                ? Array.FindAll(named, column => column.IsNamed)
                : named;
        string? alias = Aliases.FirstOrDefault(known => columns.Any(column => column.Key == known));
        return [.. columns.Where(column => column.Key == alias)];
    }
}

/// <param name="Title">The heading without its unit.</param>
/// <param name="Unit">The unit that the heading gives, or that stands in the row below it.</param>
internal sealed partial record Column(int Index, string Title, Unit? Unit)
{
    public string Key { get; init; } = Spelling.Fold(Title);

    /// <summary>The heading as it is written, and after it the column's cell in a row of units.</summary>
    public string Text { get; init; } = Title;

    /// <summary>Whether the joint file says what it holds. The key is then that, and not its title.</summary>
    public bool IsNamed { get; init; }

    /// <summary>A part of the title that may be a unit or a label, as the M of "Gap M".</summary>
    public Unit? DoubtfulUnit { get; init; }

    /// <summary>A part of the heading that looks like a unit, and is not understood.</summary>
    public string? UnreadUnit { get; init; }

    /// <summary>The number that CloudCompare wrote for every greater distance, as in "distances[&lt;0.45]".</summary>
    public double? Cap =>
        CapText().Match(Text) is { Success: true } cap ? TypedNumber.ParseEither(cap.Groups[1].Value) : null;

    public string Label => Title.Length > 0 ? InputException.Quote(Title) : $"{Index + 1}";

    public static Column Headed(int index, string heading)
    {
        Heading read = UnitText.Split(heading);
        return new Column(index, read.Title, read.IsDoubtful ? null : read.Unit)
        {
            DoubtfulUnit = read.IsDoubtful ? read.Unit : null,
            UnreadUnit = read.UnreadUnit,
            Text = heading,
        };
    }

    [GeneratedRegex(@"[\[(]\s*[<≤]=?\s*([0-9][0-9.,]*([eE][-+]?[0-9]+)?)\s*[\])]")]
    private static partial Regex CapText();
}
