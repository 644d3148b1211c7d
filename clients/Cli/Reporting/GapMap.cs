using FixtureMesh.Sdk;
using FixtureMesh.V1;

namespace FixtureMesh.Cli.Reporting;

/// <summary>A cell of a picture: the largest gap in it, and whether a fastener is.</summary>
internal readonly record struct MapCell(double? Gap, bool IsFastened);

/// <summary>A layout's largest gap at each node, over all interfaces and the given samples.</summary>
internal sealed record GapMap(Joint Joint, int[] Holes, double[] Gaps, double Tolerance)
{
    /// <summary>The page's ramps: blue within the tolerance, and orange over it.</summary>
    private static readonly int[][] Blues = [[247, 251, 255], [158, 202, 225], [49, 130, 189]], Oranges = [[254, 209, 140], [236, 112, 20], [102, 37, 6]];

    public double Top { get; } = Math.Max(Gaps.Max(), 2 * Tolerance);

    public double Left { get; } = Joint.Nodes.Min(node => node.X);

    public double Upper { get; } = Joint.Nodes.Max(node => node.Y);

    public double Width => Joint.Nodes.Max(node => node.X) - Left;

    public double Height => Upper - Joint.Nodes.Min(node => node.Y);

    /// <summary>The spacing s of a square grid with as many nodes: (width / s + 1)(height / s + 1) = nodes.</summary>
    public double Spacing =>
        Width + Height is > 0 and double sum ? (sum + Math.Sqrt(sum * sum + 4 * (Gaps.Length - 1) * Width * Height)) / (2 * (Gaps.Length - 1)) : 1;

    public static async Task<GapMap> FetchAsync(FixtureMeshClient client, string modelId, Joint joint, int[] holes, double tolerance, int samples)
    {
        var request = new MapLayoutRequest { ModelId = modelId, Layout = new Layout { Holes = { holes } }, Samples = { Enumerable.Range(0, samples) } };
        double[] gaps = new JointStack(joint).WorstGaps(await client.Solver.MapLayoutAsync(request));
        return new GapMap(joint, holes, gaps, tolerance);
    }

    public (int Red, int Green, int Blue) ColourOf(double gap)
    {
        (int[][] ramp, double at) = gap <= Tolerance ? (Blues, 2 * gap / Tolerance) : (Oranges, 2 * (gap - Tolerance) / (Top - Tolerance));
        int low = at < 1 ? 0 : 1;
        int Part(int channel) => (int)Math.Round(double.Lerp(ramp[low][channel], ramp[low + 1][channel], at - low));
        return (Part(0), Part(1), Part(2));
    }

    /// <summary>Bins the nodes, top row first. A cell that holds none takes a neighbour's gap, so a slightly uneven mesh shows no holes.</summary>
    public MapCell[][] Cells(int columns, int rows)
    {
        MapCell[][] cells = [.. Enumerable.Range(0, rows).Select(_ => new MapCell[columns])];
        (double width, double height) = (Math.Max(Width, 1e-9), Math.Max(Height, 1e-9));
        HashSet<int> fastened = [.. Holes.Select(hole => Joint.Holes[hole].Node)];
        foreach ((int index, Node node) in Joint.Nodes.Index())
        {
            ref MapCell cell = ref cells[(int)Math.Round((Upper - node.Y) / height * (rows - 1))][(int)Math.Round((node.X - Left) / width * (columns - 1))];
            cell = new MapCell(Math.Max(cell.Gap ?? 0, Gaps[index]), cell.IsFastened || fastened.Contains(index));
        }

        double? At(int row, int column) => cells.ElementAtOrDefault(row)?.ElementAtOrDefault(column).Gap;
        return [.. cells.Select((line, row) => line.Select((cell, column) => cell with { Gap = cell.Gap ?? At(row, column - 1) ?? At(row - 1, column) ?? At(row - 1, column - 1) }).ToArray())];
    }
}
