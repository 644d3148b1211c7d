using System.Text;
using FixtureMesh.Formats.Tables;

namespace FixtureMesh.Cli.Output;

/// <summary>A CSV file in UTF-8, which appears whole or not at all.</summary>
internal sealed class CsvFile : IDisposable
{
    private readonly OutputFile _file;

    public CsvFile(string path, params string[] headings)
    {
        _file = new OutputFile(path);
        WriteRow(headings);
    }

    public void WriteRow(params ReadOnlySpan<object?> cells) => _file.Stream.Write(Encoding.UTF8.GetBytes(Csv.Row(cells)));

    public void Commit() => _file.Commit();

    public void Dispose() => _file.Dispose();
}
