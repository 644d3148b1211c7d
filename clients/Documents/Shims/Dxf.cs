using System.Globalization;
using System.Text;

namespace FixtureMesh.Documents.Shims;

/// <summary>A flat drawing in mm, as DXF of release 12, whose plain entities old readers know too.</summary>
internal sealed class Dxf
{
    private const int LongestText = 250, Millimetres = 4, Closed = 1;
    private readonly StringBuilder _entities = new();
    private readonly SortedSet<string> _layers = new(StringComparer.Ordinal);

    public void Outline(string layer, IEnumerable<(double X, double Y)> corners)
    {
        Entity("POLYLINE", layer, (0, 0), (66, 1), (70, Closed));
        foreach ((double X, double Y) corner in corners)
            Entity("VERTEX", layer, corner);
        Append(_entities, (0, "SEQEND"), (8, layer));
    }

    public void Circle(string layer, (double X, double Y) centre, double diameter) =>
        Entity("CIRCLE", layer, centre, (40, diameter / 2));

    public void Point(string layer, (double X, double Y) at) => Entity("POINT", layer, at);

    public void Text(string layer, (double X, double Y) at, double height, string text) =>
        Entity("TEXT", layer, at, (40, height), (1, Escaped(text)));

    public override string ToString()
    {
        var file = new StringBuilder();
        Append(
            file, (0, "SECTION"), (2, "HEADER"), (9, "$ACADVER"), (1, "AC1009"), (9, "$INSUNITS"), (70, Millimetres));
        Append(file, (0, "ENDSEC"), (0, "SECTION"), (2, "TABLES"), (0, "TABLE"), (2, "LTYPE"), (70, 1));
        Append(file, (0, "LTYPE"), (2, "CONTINUOUS"), (70, 0), (3, "Solid line"), (72, 65), (73, 0), (40, 0.0));
        Append(file, (0, "ENDTAB"), (0, "TABLE"), (2, "LAYER"), (70, Math.Min(_layers.Count, short.MaxValue)));
        foreach (string layer in _layers)
            Append(file, (0, "LAYER"), (2, layer), (70, 0), (62, 7), (6, "CONTINUOUS"));
        Append(file, (0, "ENDTAB"), (0, "ENDSEC"), (0, "SECTION"), (2, "ENTITIES"));
        Append(file.Append(_entities), (0, "ENDSEC"), (0, "EOF"));
        return file.ToString();
    }

    /// <summary>A name must not break its line, or be taken for one of the codes that start with \, % or ^.</summary>
    private static string Escaped(string text)
    {
        static string Of(char letter) => letter is >= ' ' and <= '~' and not ('\\' or '%' or '^')
            ? $"{letter}"
            : $"\\U+{(int)(char.IsControl(letter) ? ' ' : letter):X4}";
        int length = 0;
        return string.Concat(text.Select(Of).TakeWhile(letter => (length += letter.Length) <= LongestText));
    }

    private static void Append(StringBuilder text, params (int Code, object Value)[] groups)
    {
        foreach ((int code, object value) in groups)
        {
            object written = value is double number ? number.ToString("0.0###", CultureInfo.InvariantCulture) : value;
            text.Append(CultureInfo.InvariantCulture, $"{code,3}\r\n{written}\r\n");
        }
    }

    private void Entity(string kind, string layer, (double X, double Y) at, params (int Code, object Value)[] more)
    {
        _layers.Add(layer);
        Append(_entities, [(0, kind), (8, layer), (10, at.X), (20, at.Y), (30, 0.0), .. more]);
    }
}
