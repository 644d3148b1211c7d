using System.Text.RegularExpressions;

namespace FixtureMesh.Formats.Decks.Abaqus;

/// <summary>
/// Reads the lines under *ELEMENT. An element may run over several. Beams and the like are passed over.
/// </summary>
internal sealed partial class AbaqusElements
{
    private readonly List<int> _numbers = [];
    private (ElementShape Shape, int Nodes)? _type;
    private bool _isSurfaceOnly;

    /// <summary>The types that were passed over.</summary>
    public SortedSet<string> OtherTypes { get; } = [];

    /// <summary>Is told of every keyword, since any ends the elements before it.</summary>
    public void Begin(DeckLine line)
    {
        if (_numbers.Count > 0)
            throw line.Place.Error($"element {_numbers[0]}, before this line, lacks some of its {_type?.Nodes} nodes");
        string? type = line.Keyword.Name == "element" ? line.Keyword["type"]?.ToUpperInvariant() ?? "" : null;
        _type = type is null ? null : TypeOf(type);
        _isSurfaceOnly = TypeName().Match(type ?? "").Groups["surface"].Success;
        if (type is not null && _type is null)
            OtherTypes.Add(InputException.Cut(type));
    }

    /// <summary>Returns the element that a line completes, if it does.</summary>
    public Element? Add(DeckLine line)
    {
        if (_type is not (ElementShape shape, int nodes))
            return null;
        _numbers.AddRange(line.Fields!.Select(field => field.Length > 0 ? line.Place.Integer(field) : 0));
        if (_numbers.Count <= nodes)
            return null;
        var element = new Element(_numbers[0], shape, [.. _numbers[1..(nodes + 1)]]) { IsSurfaceOnly = _isSurfaceOnly };
        _numbers.Clear();
        return element;
    }

    private static (ElementShape, int)? TypeOf(string type)
    {
        Match name = TypeName().Match(type);
        int nodes = name.Success ? int.Parse(name.Groups["nodes"].Value) : 0;
        ElementShape? shape = (name.Groups["solid"].Success, nodes) switch
        {
            (true, 4 or 10) => ElementShape.Tetrahedron,
            (true, 5) => ElementShape.Pyramid,
            (true, 6 or 15) => ElementShape.Wedge,
            (true, 8 or 20) => ElementShape.Brick,
            (false, 3 or 6) => ElementShape.Triangle,
            (false, 4 or 8 or 9) => ElementShape.Quadrilateral,
            _ => null,
        };
        return shape is null ? null : (shape, nodes);
    }

    [GeneratedRegex(
        @"^((?<solid>C3D|SC|CSS)(?<nodes>\d\d?)|(S|US|STRI|(?<surface>R3D|CPS|CPE|M3D|SFM3D))(?<nodes>\d))")]
    private static partial Regex TypeName();
}
