using FixtureMesh.Cli.Output;

namespace FixtureMesh.Cli.Reporting;

/// <summary>Draws a gap map in the terminal, and as SVG.</summary>
internal static class GapPictures
{
    public static void Print(GapMap map, Terminal terminal) => TerminalMap.Print(map, terminal);

    public static string ToSvg(GapMap map) => SvgMap.Draw(map);
}
