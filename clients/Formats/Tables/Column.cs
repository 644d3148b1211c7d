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
internal sealed record Column(int Index, string Title, Unit? Unit)
{
    public string Key { get; init; } = Spelling.Fold(Title);

    /// <summary>The heading as it is written, and after it the column's cell in a row of units.</summary>
    public string Text { get; init; } = Title;

    /// <summary>Whether the joint file says what it holds. The key is then that, and not its title.</summary>
    public bool IsNamed { get; init; }

    /// <summary>A part of the title that may be a unit or a label, as the M of "Gap M".</summary>
    public Unit? DoubtfulUnit { get; init; }

    public string Label => Title.Length > 0 ? InputException.Quote(Title) : $"{Index + 1}";

    public static Column Headed(int index, string heading)
    {
        (string title, Unit? unit, bool isDoubtful) = UnitText.Split(heading);
        return new Column(
            index, title, isDoubtful ? null : unit)
        { DoubtfulUnit = isDoubtful ? unit : null, Text = heading };
    }
}
