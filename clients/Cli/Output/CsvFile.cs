using System.Globalization;
using System.Text;
using CsvHelper;

namespace FixtureMesh.Cli.Output;

/// <summary>A CSV file in UTF-8. Text that a spreadsheet would run as a formula gets an apostrophe in front.</summary>
internal sealed class CsvFile : IDisposable
{
    private readonly OutputFile _file;
    private readonly CsvWriter _writer;

    public CsvFile(string path, params string[] headings)
    {
        _file = new OutputFile(path);
        _writer = new CsvWriter(new StreamWriter(_file.Stream, new UTF8Encoding(false)), CultureInfo.InvariantCulture);
        WriteRow(headings);
    }

    public void WriteRow(params ReadOnlySpan<object?> cells)
    {
        foreach (object? cell in cells)
        {
            _writer.WriteField(cell switch
            {
                string text when text is ['=' or '+' or '-' or '@' or '\t' or '\r', ..] && !long.TryParse(text, out _) => "'" + text,
                bool flag => flag ? "true" : "false",
                _ => cell?.ToString(),
            });
        }

        _writer.NextRecord();
    }

    public void Commit()
    {
        _writer.Flush();
        _file.Commit();
    }

    public void Dispose() => _file.Dispose();
}
