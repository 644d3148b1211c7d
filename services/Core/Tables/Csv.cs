using System.Buffers;
using System.Text;

namespace FixtureMesh.Tables;

/// <summary>Writes CSV in which users' text stays text: what a spreadsheet would run as a formula gets an apostrophe in front.</summary>
public static class Csv
{
    private static readonly SearchValues<char> Special = SearchValues.Create(",;\"\r\n\t");

    public static string Row(params ReadOnlySpan<object?> cells)
    {
        var row = new StringBuilder();
        for (int i = 0; i < cells.Length; i++)
            row.Append(i > 0 ? "," : "").Append(cells[i] switch { string text => Text(text), bool flag => flag ? "true" : "false", var other => other });
        return row.Append('\n').ToString();
    }

    private static string Text(string text)
    {
        if (text.TrimStart(' ') is ['=' or '+' or '-' or '@' or '\t' or '\r', ..] && !long.TryParse(text, out _))
            text = "'" + text;
        return !text.AsSpan().ContainsAny(Special) ? text : $"\"{text.Replace("\"", "\"\"")}\"";
    }
}
