using System.IO.Compression;
using System.Text;
using System.Text.Json;
using Google.Protobuf;

namespace FixtureMesh.Web.Reports;

/// <summary>The page with its data inside: pieces of gzipped JSON under keys, which report-source.ts unpacks.</summary>
internal sealed class ReportFile : IDisposable
{
    public const int IterationsPerPiece = 100;

    private static readonly JsonFormatter Formatter = new(JsonFormatter.Settings.Default.WithFormatDefaultValues(true));

    private readonly Stream _file;
    private readonly Utf8JsonWriter _json;

    public ReportFile(Stream file, string runId)
    {
        _file = file;
        file.Write(Encoding.UTF8.GetBytes(Page.Opening(reachable: "'none'")));

        // The writer escapes every character that means something in HTML.
        _json = new Utf8JsonWriter(file);
        _json.WriteStartObject();
        _json.WriteString("runId", runId);
        _json.WriteNumber("iterationsPerPiece", IterationsPerPiece);
        _json.WriteStartObject("pieces");
    }

    public static string Json(IMessage message) => Formatter.Format(message);

    public void Add(string key, IMessage message) => Add(key, Json(message));

    public void Add(string key, IEnumerable<string> items) => Add(key, $"[{string.Join(',', items)}]");

    public void End()
    {
        _json.WriteEndObject();
        _json.WriteEndObject();
        _json.Flush();
        _file.Write(Encoding.UTF8.GetBytes(Page.Closing));
    }

    public void Dispose() => _json.Dispose();

    private void Add(string key, string json)
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Optimal))
            gzip.Write(Encoding.UTF8.GetBytes(json));
        _json.WriteBase64String(key, packed.ToArray());
        _json.Flush();
    }
}
