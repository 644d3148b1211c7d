using FixtureMesh.Cli.Features.Drilling;
using FixtureMesh.Cli.Output;
using FixtureMesh.Fitting.Geometry;
using FixtureMesh.Fitting.Tiles;
using FixtureMesh.V1;
using FixtureMesh.Wording;

namespace FixtureMesh.Cli.Reporting;

/// <summary>Draws the largest gap over all pairs of parts in the terminal. It is blank where nothing touches.</summary>
internal static class TerminalMap
{
    private const int MostRows = 12, MostColumns = 100;
    private const string Shades = " .:-", ShadesBesideBlanks = "_.:-", Over = "#", NotSafe = "X";

    public static void Print(GapMap map, Terminal terminal)
    {
        terminal.WriteLine();
        string key = PrintPicture(map, map.WorstAt, map.Ramps, $"{map.Tolerance} mm", "over tolerance", terminal);
        terminal.Out.WriteLine($"{key}   {map.Width:G6} × {map.Height:G6} mm");
        if (!map.Drilled.All(DrilledHoles.IsSafe))
            terminal.Out.WriteLine($"{NotSafe} not safe to drill");
        if (WorstText.Zone(map.Joint) is [_, ..] zone)
            terminal.Out.WriteLine($"Zone: {zone}");
        foreach (FieldMap field in map.Fields)
        {
            terminal.WriteLine();
            terminal.WriteLine(field.Title);
            (string limit, string? over) = (field.Read(field.Ramps.Limit), field.Limit > 0 ? "over the limit" : null);
            terminal.Out.WriteLine(
                PrintPicture(map with { Drilled = [] }, field.At, field.Ramps, limit, over, terminal));
        }
    }

    /// <summary>
    /// Returns the picture's key. A character is about twice as high as wide.
    /// The picture is stretched across the joint where it would be too thin to read.
    /// </summary>
    /// <param name="over">The words for what is over the limit. Null if nothing can be.</param>
    private static string PrintPicture(
        GapMap map, Func<int, double?> valueAt, Ramps ramps, string limit, string? over, Terminal terminal)
    {
        int across = (int)Math.Round(map.Height / map.Shapes.Grid.MedianOf(box => box.High - box.Low)) + 1;
        int along = (int)Math.Round(map.Width / map.Shapes.Grid.MedianOf(box => box.Right - box.Left)) + 1;
        int columns = Math.Min(Math.Min(MostColumns, terminal.Width - 2), 2 * along - 1);
        Spot[][] spots = Bin(map, valueAt, columns, Math.Min(across, MostRows));
        string shades = spots.Any(row => row.Any(spot => spot.Value is null)) ? ShadesBesideBlanks : Shades;
        string Draw(Spot spot)
        {
            if (spot.Value is not double value)
                return " ";
            if (terminal.HasColour)
                return terminal.Painted(MarkOf(spot, "●") ?? " ", ramps.ColourOf(value));
            if (MarkOf(spot, "O") is string mark)
                return mark;
            int shade = Math.Min(shades.Length - 1, (int)(shades.Length * value / ramps.Limit));
            // The thinnest shim must not look like none.
            int least = over is null && value > 0 ? 1 : 0;
            return value > ramps.Limit ? Over : $"{shades[Math.Max(least, shade)]}";
        }

        bool IsBlank(Spot[] row) => row.All(spot => spot.Value is null);
        foreach (Spot[] row in spots.SkipWhile(IsBlank).Reverse().SkipWhile(IsBlank).Reverse())
            terminal.Out.WriteLine($"|{string.Concat(row.Select(Draw))}|");
        string Ramp(double from, double to) => string.Concat(
            Enumerable.Range(0, 4).Select(step => Draw(new Spot(double.Lerp(from, to, (step + 0.5) / 4), false))));
        string beyond = over is null ? "" : $" [{Ramp(ramps.Limit, ramps.Top)}] {over}";
        return $"{Draw(new Spot(0, true))} fastener   0 [{Ramp(0, ramps.Limit)}] {limit}{beyond}";
    }

    private static string? MarkOf(Spot spot, string fastener) =>
        spot.IsFastened ? fastener : spot.IsNotSafe ? NotSafe : null;

    /// <summary>Top row first. A character that holds no node takes the value of the cell that it lies in.</summary>
    private static Spot[][] Bin(GapMap map, Func<int, double?> valueAt, int columns, int rows)
    {
        // A character midway between two nodes goes to the left or upper one.
        const double Nudge = 1e-4;
        Spot?[][] spots = [.. Enumerable.Range(0, rows).Select(_ => new Spot?[columns])];
        (double width, double height) = (Math.Max(map.Width, 1e-9), Math.Max(map.Height, 1e-9));
        int ColumnOf(double x) => (int)Math.Round(Math.Clamp((x - map.Left) / width, 0, 1) * (columns - 1));
        int RowOf(double y) => (int)Math.Round(Math.Clamp((map.Upper - y) / height, 0, 1) * (rows - 1));
        HashSet<int> fastened = [.. map.Holes.Select(hole => map.Joint.Holes[hole].Node)];
        HashSet<int> notSafe =
            [.. map.Drilled.Where(hole => !DrilledHoles.IsSafe(hole)).Select(hole => map.Joint.Holes[hole.Hole].Node)];
        foreach ((int index, Node node) in map.Joint.Nodes.Index())
        {
            ref Spot? spot = ref spots[RowOf(node.Y)][ColumnOf(node.X)];
            double? value = Enumerable.Max([spot?.Value, valueAt(index)]);
            bool isFastened = spot?.IsFastened == true || fastened.Contains(index);
            spot = new Spot(value, isFastened, spot?.IsNotSafe == true || notSafe.Contains(index));
        }

        foreach ((int index, Cell cell) in map.Shapes.Grid.Cells)
        {
            Box box = cell.Box;
            for (int row = RowOf(box.High); row <= RowOf(box.Low); row++)
            {
                double y = map.Upper - row * height / Math.Max(1, rows - 1) + Nudge;
                for (int column = ColumnOf(box.Left); column <= ColumnOf(box.Right); column++)
                {
                    if (cell.Contains(map.Left + column * width / Math.Max(1, columns - 1) - Nudge, y))
                        spots[row][column] ??= new Spot(valueAt(index), false);
                }
            }
        }

        return Array.ConvertAll(spots, row => Array.ConvertAll(row, spot => spot ?? default));
    }

    /// <summary>A character of the picture: the largest value in it, and whether a fastener is.</summary>
    private readonly record struct Spot(double? Value, bool IsFastened, bool IsNotSafe = false);
}
