namespace FixtureMesh.Formats.Tables;

/// <summary>What a spreadsheet shows, and saves in a CSV, where a formula has failed.</summary>
internal static class SpreadsheetErrors
{
    private static readonly string[] WithoutMark = ["#N/A", "#NV", "#N/D", "#GETTING_DATA"];

    public static bool Is(string cell) => cell switch
    {
        ['#', .., '!' or '?'] => !cell.Any(char.IsLower) && !cell.Contains(' '),
        ['#', _, ..] => WithoutMark.Contains(cell),
        _ => false,
    };
}
