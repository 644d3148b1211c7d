using System.Text.RegularExpressions;
using FixtureMesh.Formats.Tables;

namespace FixtureMesh.Formats.Joints;

/// <summary>The fasteners' stiffness in a table of holes. It is the one column whose unit is a ratio.</summary>
internal sealed partial class StiffnessColumn(Table table, Column column, double size)
{
    private const string HowToSettle = "head it as in stiffness [N/mm]";

    /// <summary>The size of the unit of force in its heading, if that has one.</summary>
    public double? ForceSize => Units.ForceNamed(Ratio().Match(UnitTextOf(column)).Groups["force"].Value);

    /// <param name="assumed">The units of the table's entry in the joint file, or else the joint's.</param>
    public static StiffnessColumn? Find(Table table, Units assumed, Action<string> warn)
    {
        Column[] named = [.. table.Columns.Where(column => column is { IsNamed: true, Key: "stiffness" })];
        Column[] found = named.Length > 0 ? named : [.. table.Columns.Where(column => Heading().IsMatch(column.Text))];
        if (found.Length > 1)
            throw table.HeaderError(
                $"the columns {found[0].Label} and {found[1].Label} could each be 'stiffness'; keep one");
        if (found is [Column only])
        {
            // A title has lost the length of its unit, as that of any other column would.
            Column column = table.Use(only, "stiffness") with { Title = only.Text };
            return new StiffnessColumn(table, column, SizeOf(column, table, assumed));
        }

        foreach (Column like in table.Columns.Where(column => LooksLikeOne(column, table)))
        {
            warn($"column {like.Label} is left out; if it holds each fastener's stiffness, name it as \"stiffness\" "
                + "under \"columns\"");
        }

        return null;
    }

    /// <summary>In N/mm, or 0 if the cell is empty and the joint's stiffness is to hold.</summary>
    public double Read(TableRow row, bool mayBeEmpty)
    {
        if (row[column.Index].Length == 0)
            return mayBeEmpty ? 0 : throw table.Error(row, column, "is empty, and the joint has no fastenerStiffness");
        return table.Number(row, column) is > 0 and double stiffness
            ? stiffness * size
            : throw table.Error(row, column, "must be above 0");
    }

    private static double SizeOf(Column column, Table table, Units assumed)
    {
        string unit = UnitTextOf(column);
        if (RatioOf(unit) is double stated)
            return stated;
        if (column.Unit is not null || unit.Length > 0)
            throw table.HeaderError($"column {column.Label} is not in a force per length; {HowToSettle}");
        bool IsOther(Unit unit) => unit.Size != (unit.IsLength ? assumed.Length : assumed.Force);
        return table.Units.Mentioned.FirstOrDefault(IsOther) is Unit other
            ? throw table.HeaderError($"the table uses {other.Name}, but {column.Label} names no unit; {HowToSettle}")
            : assumed.Stiffness;
    }

    private static double? RatioOf(string unit) => Ratio().Match(unit) is { Success: true } ratio
        ? Units.ForceNamed(ratio.Groups["force"].Value) / Units.LengthNamed(ratio.Groups["length"].Value)
        : null;

    /// <summary>Beside I and J, a K is a component of the hole's axis.</summary>
    private static bool LooksLikeOne(Column column, Table table)
    {
        bool isOfAxis = table.Columns.Count(other => other.Key is "i" or "j") == 2;
        return (column.Key == "k" && !isOfAxis) || column.Key.Contains("stiff")
            || RatioOf(UnitTextOf(column)) is not null;
    }

    private static string UnitTextOf(Column column)
    {
        Match heading = Heading().Match(column.Text);
        return (heading.Success ? heading : UnitOfAnyHeading().Match(column.Text)).Groups["unit"].Value;
    }

    [GeneratedRegex(
        @"^\s*((fastener|spring|axial)[\s_-]*)?(stiffness|spring[\s_-]*rate)[\s_,:]*"
            + @"(?<unit>[\[({].*|(in\s+)?\p{L}{1,3}(\s*/\s*|[\s_]per[\s_]|_)\p{L}+\.?\s*)?$",
        RegexOptions.IgnoreCase)]
    private static partial Regex Heading();

    [GeneratedRegex(@"(?<unit>[\[({].*|\p{L}+\s*/\s*\p{L}+\.?\s*)$")]
    private static partial Regex UnitOfAnyHeading();

    [GeneratedRegex(@"^[\s\[({]*(in\s+)?(?<force>\p{L}+)(\s*/\s*|[\s_]per[\s_]|_)(?<length>\p{L}+)[\s.\])}]*$")]
    private static partial Regex Ratio();
}
