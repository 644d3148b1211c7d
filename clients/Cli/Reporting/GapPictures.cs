using System.Xml.Linq;
using FixtureMesh.Cli.Output;
using FixtureMesh.V1;

namespace FixtureMesh.Cli.Reporting;

/// <summary>Draws a gap map in the terminal, and as SVG.</summary>
internal static class GapPictures
{
    private const int MostRows = 12, MostColumns = 100;
    private const string Shades = " .:-", Over = "#";

    /// <summary>A character is about twice as high as wide. The picture is stretched across the joint where it would be too thin to read.</summary>
    public static void Print(GapMap map, Terminal terminal)
    {
        int across = (int)Math.Round(map.Height / map.Spacing) + 1, along = (int)Math.Round(map.Width / map.Spacing) + 1;
        int columns = Math.Min(Math.Min(MostColumns, terminal.Width - 2), 2 * along - 1), rows = Math.Min(across, MostRows);
        string Draw(MapCell cell)
        {
            if (cell.Gap is not double gap)
                return " ";
            (int red, int green, int blue) = map.ColourOf(gap);
            return terminal.HasColour
                ? $"\e[48;2;{red};{green};{blue};38;2;0;0;0m{(cell.IsFastened ? "●" : " ")}\e[0m"
                : cell.IsFastened ? "O" : gap > map.Tolerance ? Over : $"{Shades[Math.Min(Shades.Length - 1, (int)(Shades.Length * gap / map.Tolerance))]}";
        }

        terminal.WriteLine();
        foreach (MapCell[] row in map.Cells(columns, rows))
            terminal.Out.WriteLine($"|{string.Concat(row.Select(Draw))}|");
        string Ramp(double from, double to) =>
            string.Concat(Enumerable.Range(0, 4).Select(step => Draw(new MapCell(double.Lerp(from, to, (step + 0.5) / 4), false))));
        terminal.Out.WriteLine($"{Draw(new MapCell(0, true))} fastener   0 [{Ramp(0, map.Tolerance)}] {map.Tolerance} mm [{Ramp(map.Tolerance, map.Top)}] over tolerance   {map.Width:G6} × {map.Height:G6} mm");
    }

    public static string ToSvg(GapMap map)
    {
        const double Margin = 20, Heading = 40;
        double spacing = map.Spacing, scale = Math.Max(Math.Min(900 / (map.Width + spacing), 700 / (map.Height + spacing)), 5 / spacing);
        double cell = spacing * scale, bottom = Heading + (map.Height + spacing) * scale;
        (double X, double Y) At(Node node) => (Margin + (node.X - map.Left + spacing / 2) * scale, Heading + (map.Upper - node.Y + spacing / 2) * scale);
        XElement Swatch(double x, double y, double width, double height, double gap) => Svg.Element(
            "rect", [("x", x), ("y", y), ("width", width + 0.5), ("height", height + 0.5), ("fill", map.ColourOf(gap) is var (red, green, blue) ? $"#{red:x2}{green:x2}{blue:x2}" : "")]);

        List<XElement> parts = [Svg.Text(Margin, 26, $"{map.Joint.Name}: {ResultText.Count(map.Holes.Length, "fastener")}, gaps up to {map.Gaps.Max():F4} mm, {map.Width:G6} × {map.Height:G6} mm", size: 15)];
        parts.AddRange(map.Joint.Nodes.Select((node, index) => Swatch(At(node).X - cell / 2, At(node).Y - cell / 2, cell, cell, map.Gaps[index])));
        foreach ((int index, Hole hole) in map.Joint.Holes.Index())
        {
            ((double x, double y), bool isFastened) = (At(map.Joint.Nodes[hole.Node]), map.Holes.Contains(index));
            parts.Add(Svg.Element("circle", [("cx", x), ("cy", y), ("r", Math.Min(7, cell * (isFastened ? 0.36 : 0.24))), ("fill", isFastened ? "#14202b" : "none"), ("stroke", isFastened ? "#fff" : "#566573")]));
            if (isFastened && cell > 12)
                parts.Add(Svg.Text(x, y - 10, hole.Id, "middle", 11));
        }

        parts.AddRange(Enumerable.Range(0, 40).Select(step => Swatch(
            Margin + 9 * step, bottom + 16, 9, 12, step < 20 ? map.Tolerance * (step + 0.5) / 20 : double.Lerp(map.Tolerance, map.Top, (step - 19.5) / 20))));
        parts.AddRange(
            Svg.Path($"M{Margin + 180} {bottom + 12:F1}v20", "#14202b", 2), Svg.Text(Margin, bottom + 46, "0"),
            Svg.Text(Margin + 180, bottom + 46, $"tolerance {map.Tolerance} mm", "middle"), Svg.Text(Margin + 360, bottom + 46, $"{map.Top:G3} mm", "end"));
        return Svg.Document(Math.Max(620, 2 * Margin + (map.Width + spacing) * scale), bottom + 60, parts);
    }
}
