using FixtureMesh.Fitting.Geometry;
using FixtureMesh.Formats.Text;
using FixtureMesh.V1;

namespace FixtureMesh.Formats.Decks.Abaqus;

/// <summary>A keyword line of an Abaqus or CalculiX deck. Its name and its keys are folded.</summary>
internal sealed record Keyword(string Name, Dictionary<string, string> Parameters)
{
    /// <summary>Its name as people write it, such as RIGID BODY.</summary>
    public string Written { get; init; } = "";

    public string? this[string key] => Parameters.GetValueOrDefault(key);
}

/// <summary>A line under a keyword. It is valid until the next one is read.</summary>
/// <param name="Fields">Null for the keyword's own line.</param>
internal readonly record struct DeckLine(Keyword Keyword, string[]? Fields, LineReader Place)
{
    /// <summary>Three coordinates, from a field on. One that is blank or absent is 0.</summary>
    public Vector3D Point(int first) => new(Real(first), Real(first + 1), Real(first + 2));

    public double Real(int field) => Fields!.ElementAtOrDefault(field) is { Length: > 0 } text ? Place.Real(text) : 0;
}

/// <summary>Reads a deck's lines, with those of the files that *INCLUDE and INPUT= name in their place.</summary>
/// <param name="wanted">The keywords whose data lines matter.</param>
internal sealed class KeywordFile(string[] wanted)
{
    private Keyword _keyword = new("", []);
    private int _includes;

    public IEnumerable<DeckLine> Read(params string[] includers)
    {
        using var lines = new LineReader(includers[^1]);
        while (lines.MoveToContent("**"))
        {
            if (lines.Line.TrimStart()[0] != '*')
            {
                if (wanted.Contains(_keyword.Name))
                    yield return new DeckLine(_keyword, FieldsOf(lines.Line.ToString()), lines);
                continue;
            }

            Keyword keyword = ReadKeyword(lines);
            if (keyword.Name != "include")
                yield return new DeckLine(_keyword = keyword, null, lines);
            if (keyword["input"] is not string name || !(keyword.Name == "include" || wanted.Contains(keyword.Name)))
                continue;
            foreach (DeckLine included in Read([.. includers, Includes.Find(lines, name, includers, ++_includes)]))
                yield return included;
        }
    }

    private static string[] FieldsOf(string line) =>
        line.TrimEnd().TrimEnd(',').Split(',', StringSplitOptions.TrimEntries);

    /// <summary>A keyword line that ends in a comma goes on in the next, if that holds parameters.</summary>
    private static Keyword ReadKeyword(LineReader lines)
    {
        string line = lines.Line.Trim().ToString();
        while (line.EndsWith(',') && line.Length < 10_000 && lines.MoveToContent("**"))
        {
            if (!lines.Line.Contains('=') || lines.Line.TrimStart()[0] == '*')
            {
                lines.Repeat();
                break;
            }

            line += lines.Line.Trim().ToString();
        }

        string[] parts = line.Split(',');
        Dictionary<string, string> parameters = [];
        foreach (string[] pair in parts.Skip(1).Select(part => part.Split('=', 2, StringSplitOptions.TrimEntries)))
            parameters[Spelling.Fold(pair[0])] = pair.ElementAtOrDefault(1)?.Trim('"') ?? "";
        string written = InputException.Cut(parts[0].Trim('*', ' ').ToUpperInvariant());
        return new Keyword(Spelling.Fold(parts[0]), parameters) { Written = written };
    }
}
