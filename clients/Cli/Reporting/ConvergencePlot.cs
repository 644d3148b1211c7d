using System.Xml.Linq;

namespace FixtureMesh.Cli.Reporting;

internal sealed record Curve(string Name, IReadOnlyList<(double Solves, double Value)> Points);

/// <summary>The best value against the solves spent, on a logarithmic axis of solves.</summary>
internal static class ConvergencePlot
{
    private const int Left = 64, Right = 600, Top = 44, Bottom = 360;

    /// <summary>Okabe and Ito's colours, which stay apart under colour blindness.</summary>
    private static readonly string[] Colours = ["#000000", "#e69f00", "#56b4e9", "#009e73", "#0072b2", "#d55e00", "#cc79a7"];

    public static string Draw(string title, string measure, IReadOnlyList<Curve> curves)
    {
        int decades = Math.Max(1, (int)Math.Ceiling(Math.Log10(curves.Max(curve => curve.Points[^1].Solves))));
        double highest = Math.Max(1e-9, curves.Max(curve => Math.Min(curve.Points[0].Value, 4 * curve.Points[^1].Value)));
        double step = Math.Pow(10, Math.Floor(Math.Log10(highest / 2))), top = step * Math.Ceiling(highest / step);
        step *= top / step > 10 ? 2 : 1;
        double X(double solves) => Left + (Right - Left) * Math.Log10(solves) / decades;
        double Y(double value) => Bottom - (Bottom - Top) * Math.Min(value / top, 1);

        List<XElement> parts = [Svg.Text(Left, 24, title, size: 15), Svg.Text((Left + Right) / 2, Bottom + 40, "Contact solves", "middle")];
        parts.Add(Svg.Element("g", [("transform", $"translate(18 {(Top + Bottom) / 2}) rotate(-90)")], Svg.Text(0, 0, measure, "middle")));
        for (int decade = 0; decade <= decades; decade++)
            parts.AddRange(Svg.Path($"M{X(Math.Pow(10, decade)):F1} {Top}V{Bottom}", "#ddd"), Svg.Text(X(Math.Pow(10, decade)), Bottom + 18, $"{Math.Pow(10, decade):N0}", "middle"));
        for (int tick = 0; tick * step <= top * 1.001; tick++)
            parts.AddRange(Svg.Path($"M{Left} {Y(tick * step):F1}H{Right}", "#ddd"), Svg.Text(Left - 6, Y(tick * step) + 4, $"{tick * step:G3}", "end"));
        foreach ((int index, Curve curve) in curves.Index())
        {
            string colour = Colours[index % Colours.Length];
            string steps = string.Concat(curve.Points.Select(point => $"H{X(point.Solves):F1}V{Y(point.Value):F1}"));
            parts.Add(Svg.Path($"M{X(curve.Points[0].Solves):F1} {Y(curve.Points[0].Value):F1}{steps}", colour, 2));
            parts.AddRange(Svg.Path($"M{Right + 14} {Top + 10 + 22 * index}h20", colour, 3), Svg.Text(Right + 40, Top + 14 + 22 * index, curve.Name));
        }

        return Svg.Document(760, 412, parts);
    }
}
