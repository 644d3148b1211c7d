using FixtureMesh.V1;

namespace FixtureMesh.Wording;

/// <summary>Figures and places as every output words them.</summary>
public static class Words
{
    public const string Pairs = "(node, sample) pairs";

    public static string Count(long count, string noun) => $"{count:N0} {noun}{(count == 1 ? "" : "s")}";

    public static string Percent(double share) => share is > 0 and < 1e-5 ? "under 0.001%" : $"{100 * share:0.###}%";

    /// <summary>The least and the largest of some figures, or the one that they all have.</summary>
    public static string Span(double[] figures) =>
        figures.Min() == figures.Max() ? $"{figures[0]:G6}" : $"{figures.Min():G6} to {figures.Max():G6}";

    /// <summary>A node's aircraft coordinates.</summary>
    public static string Place(Node node) =>
        node.Place is { } at ? $"({Tenths(at.X)}, {Tenths(at.Y)}, {Tenths(at.Z)})" : $"({node.X:G6}, {node.Y:G6})";

    /// <summary>Rounding must not make a gap seem to lie on the other side of the tolerance.</summary>
    public static string Gap(double gap, bool meets, double tolerance) =>
        double.Parse($"{gap:F4}") <= tolerance == meets ? $"{gap:F4} mm" : $"{gap:0.#########} mm";

    public static string Where(WorstGap worst)
    {
        string between = worst.Between.Length > 0 ? $", between {worst.Between}" : "";
        return $"node {worst.Node?.Id} at {Place(worst.Node ?? new())}, by hole {worst.Hole}{between}, "
            + $"in sample {worst.Sample}";
    }

    /// <summary>Adding 0 takes the sign off a negative zero.</summary>
    public static double Tenths(double length) => Math.Round(length, 1) + 0;
}
