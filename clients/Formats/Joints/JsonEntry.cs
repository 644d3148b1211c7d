using System.Text.Json;
using FixtureMesh.Formats.Text;
using FixtureMesh.V1;

namespace FixtureMesh.Formats.Joints;

/// <summary>A value in a joint file, which knows its own path for messages. Keys match in any case, and with or without underscores.</summary>
internal sealed class JsonEntry(string file, string path, JsonElement value)
{
    private const int LargestFile = 16 << 20;

    public bool IsText => value.ValueKind == JsonValueKind.String;

    public bool IsList => value.ValueKind == JsonValueKind.Array;

    public bool IsObject => value.ValueKind == JsonValueKind.Object;

    public bool IsFalse => value.ValueKind == JsonValueKind.False;

    public bool IsNumber => value.ValueKind == JsonValueKind.Number;

    /// <summary>The value under a key, or null if it is absent or null.</summary>
    public JsonEntry? this[string key] => value.EnumerateObject()
        .Where(pair => Spelling.Fold(pair.Name) == Spelling.Fold(key) && pair.Value.ValueKind != JsonValueKind.Null)
        .Select(pair => new JsonEntry(file, path.Length == 0 ? key : $"{path}.{key}", pair.Value)).FirstOrDefault();

    public static JsonEntry Load(string file)
    {
        using StreamReader text = TextFile.Open(file, null, out bool isGuessed);
        if (text.BaseStream.Length > LargestFile)
            throw new InputException(file, null, $"this is too large for a joint file, which may have up to {LargestFile >> 20} MB");
        string json = text.ReadToEnd().TrimEnd('\x1A');
        if (isGuessed)
            throw new InputException(
                file, $"line {json.TakeWhile(char.IsAscii).Count(character => character == '\n') + 1}", "this is not Unicode text; save the file as UTF-8");
        try
        {
            JsonElement root = JsonElement.Parse(json, new JsonDocumentOptions { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip });
            RequireValidText(root);
            return new JsonEntry(file, "", root);
        }
        catch (JsonException failure)
        {
            string cause = failure.Message.Split(" LineNumber:")[0];
            string hint = cause.Contains("escap", StringComparison.Ordinal) ? " Write paths with / or with doubled backslashes." : "";
            throw new InputException(file, $"line {failure.LineNumber + 1}", $"this is not valid JSON: {cause}{hint}");
        }
        catch (InvalidOperationException failure)
        {
            throw new InputException(file, null, $"this is not valid JSON: {failure.Message}");
        }
    }

    /// <summary>Checks that this is an object with no keys but these, so that a slip is never ignored.</summary>
    public JsonEntry WithKeys(params string[] keys)
    {
        if (!IsObject)
            throw Error("expected an object in { }");
        HashSet<string> seen = [];
        foreach (JsonProperty pair in value.EnumerateObject())
        {
            if (!keys.Any(key => Spelling.Fold(key) == Spelling.Fold(pair.Name)))
            {
                throw Error($"unknown key {InputException.Quote(pair.Name)}; "
                    + (Spelling.Nearest(pair.Name, keys) is string near ? $"did you mean '{near}'?" : $"the keys here are {string.Join(", ", keys)}"));
            }

            if (!seen.Add(Spelling.Fold(pair.Name)))
                throw Error($"the key '{pair.Name}' is given twice");
        }

        return this;
    }

    /// <summary>The keys of an object, with their values.</summary>
    public IEnumerable<(string Key, JsonEntry Value)> Pairs() =>
        value.EnumerateObject().Select(pair => (pair.Name, new JsonEntry(file, $"{path}.{pair.Name}", pair.Value)));

    public JsonEntry Require(string key) => this[key] ?? throw Error($"the key '{key}' is missing");

    /// <summary>Text. A number will do, since ids are often written without quotes.</summary>
    public string Text() => IsText ? value.GetString()!.Trim() : IsNumber ? value.GetRawText() : throw Error("expected text in quotes");

    public double Number() =>
        (IsNumber || IsText) && !Tables.TypedNumber.IsAmbiguous(IsText ? Text() : "") && Tables.TypedNumber.Parse(Text(), '.') is double number
            ? number
            : throw Error($"expected a finite number, not {InputException.Quote(value.GetRawText())}");

    public double Positive() => Number() is > 0 and double number ? number : throw Error("must be above 0");

    public bool Flag() => value.ValueKind is JsonValueKind.True or JsonValueKind.False ? value.GetBoolean() : throw Error("expected true or false");

    /// <summary>One of a few words.</summary>
    public string Choice(params string[] words) =>
        words.FirstOrDefault(word => word.Equals(Text(), StringComparison.OrdinalIgnoreCase)) ?? throw Error($"must be one of {string.Join(", ", words)}");

    /// <summary>So many numbers in a list.</summary>
    public double[] Numbers(int count) =>
        Items().Length == count ? [.. Items().Select(item => item.Number())] : throw Error($"expected a list of {count} numbers");

    /// <summary>Numbers in a list, or the steps of {"from", "to", "step"}.</summary>
    public double[] Steps(int most)
    {
        if (!IsObject)
            return [.. Items().Select(item => item.Number())];
        double from = WithKeys("from", "to", "step").Require("from").Number(), step = this["step"]?.Positive() ?? 1;
        double count = Math.Floor((Require("to").Number() - from) / step + 1e-9) + 1;
        return count >= 1 && count <= most
            ? [.. Enumerable.Range(0, (int)count).Select(i => from + i * step)]
            : throw Error($"must make from 1 to {most:N0} steps");
    }

    /// <summary>FE ids: numbers and {"from", "to"} ranges, alone or in a list.</summary>
    public IEnumerable<int> Ids() => Items().SelectMany(item => item.Steps(1_000_000))
        .Select(id => double.IsInteger(id) && Math.Abs(id) < int.MaxValue ? (int)id : throw Error($"{id} is not an id"));

    /// <summary>The items of a list. A lone value is a list of one.</summary>
    public JsonEntry[] Items() => IsList ? [.. value.EnumerateArray().Select((item, index) => new JsonEntry(file, $"{path}[{index}]", item))] : [this];

    /// <summary>A path, from the joint file's folder.</summary>
    public string FilePath()
    {
        string named = Text().Length > 0 && !Text().Contains('\0') ? Text() : throw Error("expected the name of a file");
        return Includes.PathOf(Path.GetDirectoryName(file) ?? "", named);
    }

    /// <summary>The files that any text within this value names.</summary>
    public IEnumerable<string> NamedFiles()
    {
        if (IsText)
            return Text().Length > 0 && !Text().Contains('\0') && InputFile.Exists(FilePath()) ? [FilePath()] : [];
        if (IsObject)
            return Pairs().SelectMany(pair => pair.Value.NamedFiles());
        return IsList ? Items().SelectMany(item => item.NamedFiles()) : [];
    }

    public InputException Error(string cause) => new(file, path.Length == 0 ? null : path, cause);

    // Half of a surrogate pair parses, and throws only when it is read.
    private static void RequireValidText(JsonElement element)
    {
        if (element.ValueKind == JsonValueKind.String)
            _ = element.GetString();
        else if (element.ValueKind == JsonValueKind.Array)
            element.EnumerateArray().ToList().ForEach(RequireValidText);
        else if (element.ValueKind == JsonValueKind.Object)
            element.EnumerateObject().Where(pair => pair.Name is not null).ToList().ForEach(pair => RequireValidText(pair.Value));
    }
}
