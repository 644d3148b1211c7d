using FixtureMesh.Tables;

namespace FixtureMesh.Cli.Output;

internal static class CsvFile
{
    public static void WriteRow(this OutputFile file, params ReadOnlySpan<object?> cells) => file.Write(Csv.Row(cells));
}
