using FixtureMesh.V1;

namespace FixtureMesh.Wording;

/// <summary>Figures and places as every output words them.</summary>
public static class Words
{
    public const string Pairs = "joint's points", OnTheSearched = "on the aircraft that the search saw";

    public static string Count(long count, string noun) => $"{count:N0} {noun}{(count == 1 ? "" : "s")}";

    /// <summary>A list of names, of which only the first few are shown.</summary>
    public static string Some(IEnumerable<string> names)
    {
        const int MostNamed = 8;
        string[] all = [.. names];
        string others = all.Length > MostNamed ? $" and {all.Length - MostNamed:N0} more" : "";
        return string.Join(", ", all.Take(MostNamed)) + others;
    }

    public static string Percent(double share) => share is > 0 and < 1e-5 ? "under 0.001%" : $"{100 * share:0.###}%";

    /// <summary>The least and the largest of some figures, or the one that they all have.</summary>
    public static string Span(double[] figures) =>
        figures.Min() == figures.Max() ? $"{figures[0]:G6}" : $"{figures.Min():G6} to {figures.Max():G6}";

    /// <summary>A node's aircraft coordinates.</summary>
    public static string Place(Node node) =>
        node.Place is { } at ? Place(at) : $"({node.X:G6}, {node.Y:G6})";

    public static string Place(Vector at) => $"({Tenths(at.X)}, {Tenths(at.Y)}, {Tenths(at.Z)})";

    /// <summary>A share of the aircraft. Some of them are never rounded to none, or to all.</summary>
    public static string RoughPercent(double share, int decimals = 2) =>
        share is < 0.01 or > 0.99 ? Percent(share) : Percent(Math.Round(share, decimals));

    public static string Where(WorstGap worst)
    {
        string between = worst.Between.Length > 0 ? $", between {worst.Between}" : "";
        return $"node {worst.Node?.Id} at {Place(worst.Node ?? new())}, by hole {worst.Hole}{between}, "
            + $"on {Aircraft(worst.Sample)}";
    }

    public static string Aircraft(string name) =>
        name.StartsWith("aircraft", StringComparison.OrdinalIgnoreCase) ? name : $"aircraft {name}";

    /// <summary>Adding 0 takes the sign off a negative zero.</summary>
    public static double Tenths(double length) => Math.Round(length, 1) + 0;
}
