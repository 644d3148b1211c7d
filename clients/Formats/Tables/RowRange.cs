using System.Text.RegularExpressions;

namespace FixtureMesh.Formats.Tables;

/// <summary>Consecutive rows, by the numbers that an editor or a spreadsheet shows.</summary>
internal sealed partial record RowRange(int First, int Last)
{
    /// <summary>Reads 5-200, or 5- for all rows from the fifth. Null if it is neither.</summary>
    public static RowRange? Parse(string text)
    {
        if (Pattern().Match(text) is not { Success: true, Groups: [_, var first, var last] })
            return null;
        var range = new RowRange(int.Parse(first.Value), last.Success ? int.Parse(last.Value) : int.MaxValue);
        return range.First <= range.Last ? range : null;
    }

    public bool Contains(TableRow row) => row.Number >= First && row.Number <= Last;

    [GeneratedRegex(@"^\s*([0-9]{1,9})\s*[-–:]\s*([0-9]{1,9})?\s*$")]
    private static partial Regex Pattern();
}
