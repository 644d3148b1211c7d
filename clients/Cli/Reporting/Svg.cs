using System.Xml;
using System.Xml.Linq;

namespace FixtureMesh.Cli.Reporting;

/// <summary>SVG built as XML, so that users' names stay text.</summary>
internal static class Svg
{
    private static readonly XNamespace Namespace = "http://www.w3.org/2000/svg";

    public static string Document(double width, double height, IEnumerable<XElement> parts) => Element(
        "svg", [("viewBox", $"0 0 {width:F0} {height:F0}"), ("width", $"{width:F0}"), ("font-family", "sans-serif")],
        Element("rect", [("width", "100%"), ("height", "100%"), ("fill", "#fff")]), parts) + "\n";

    public static XElement Element(string name, (string Name, object Value)[] attributes, params object[] content) =>
        new(Namespace + name, attributes.Select(pair => new XAttribute(pair.Name, pair.Value is double number ? Math.Round(number, 2) : pair.Value)), content);

    public static XElement Text(double x, double y, string text, string anchor = "start", int size = 12) =>
        Element("text", [("x", x), ("y", y), ("text-anchor", anchor), ("font-size", size)], Legal(text));

    /// <summary>Text with a white halo, which can be read on any colour.</summary>
    public static XElement Label(double x, double y, string text, string colour) => Element(
        "g",
        [("fill", colour), ("font-weight", "bold"), ("stroke", "#fff"), ("stroke-width", 3), ("paint-order", "stroke")],
        Text(x, y, text));

    /// <summary>The tooltip of the element that holds it.</summary>
    public static XElement Title(string text) => Element("title", [], Legal(text));

    public static XElement Path(string steps, string colour, double width = 1) => Element("path", [("d", steps), ("fill", "none"), ("stroke", colour), ("stroke-width", width)]);

    private static string Legal(string text) =>
        string.Concat(text.Where(letter => XmlConvert.IsXmlChar(letter) || char.IsSurrogate(letter)));
}
