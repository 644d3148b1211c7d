using System.Text.Json;
using Google.Protobuf.WellKnownTypes;

namespace FixtureMesh.Cli.Output;

/// <summary>The one JSON object that a command prints. If it is not ended, the output is not valid JSON, and no reader takes it for whole.</summary>
internal sealed class JsonOutput : IDisposable
{
    private readonly Stream _output;

    public JsonOutput(Stream output)
    {
        _output = output;
        Writer = new Utf8JsonWriter(output);
        Writer.WriteStartObject();
    }

    public Utf8JsonWriter Writer { get; }

    public void End()
    {
        Writer.WriteEndObject();
        Writer.Flush();
        _output.Write("\n"u8);
    }

    public void Dispose() => Writer.Dispose();
}

internal static class JsonWriting
{
    public static void WriteStrings(this Utf8JsonWriter json, string name, IEnumerable<string> values)
    {
        json.WriteStartArray(name);
        foreach (string value in values)
            json.WriteStringValue(value);
        json.WriteEndArray();
    }

    public static void WriteNumbers(this Utf8JsonWriter json, string name, IEnumerable<double> values)
    {
        json.WriteStartArray(name);
        foreach (double value in values)
            json.WriteNumberValue(value);
        json.WriteEndArray();
    }

    /// <summary>Writes a number, or null for one that is absent or that JSON cannot hold.</summary>
    public static void WriteOptional(this Utf8JsonWriter json, string name, double? value) => json.WriteOptional(JsonEncodedText.Encode(name), value);

    public static void WriteOptional(this Utf8JsonWriter json, JsonEncodedText name, double? value)
    {
        // A share is most often 0 or 1, and a whole number is several times as quick to write.
        if (value is 0 or 1)
            json.WriteNumber(name, (int)value);
        else if (value is double number && double.IsFinite(number))
            json.WriteNumber(name, number);
        else
            json.WriteNull(name);
    }

    /// <summary>An empty text is how a message says that there is none.</summary>
    public static void WriteTextOrNull(this Utf8JsonWriter json, string name, string text) =>
        json.WriteString(name, text.Length > 0 ? text : null);

    public static void WriteObject(this Utf8JsonWriter json, string name, Action writeFields)
    {
        json.WriteStartObject(name);
        writeFields();
        json.WriteEndObject();
    }

    public static void WriteObjectOrNull<T>(this Utf8JsonWriter json, string name, T? value, Action<T> writeFields)
        where T : class
    {
        if (value is null)
            json.WriteNull(name);
        else
            json.WriteObject(name, () => writeFields(value));
    }

    public static void WriteTime(this Utf8JsonWriter json, string name, Timestamp? time) =>
        json.WriteString(name, time?.ToDateTime().ToString("O"));

    public static void WriteObjects<T>(this Utf8JsonWriter json, string name, IEnumerable<T> items, Action<T> writeFields)
    {
        json.WriteStartArray(name);
        foreach (T item in items)
        {
            json.WriteStartObject();
            writeFields(item);
            json.EndItem();
        }

        json.WriteEndArray();
    }

    /// <summary>Ends an object in a list, and passes on what has piled up.</summary>
    public static void EndItem(this Utf8JsonWriter json)
    {
        json.WriteEndObject();
        if (json.BytesPending > 60_000)
            json.Flush();
    }
}
