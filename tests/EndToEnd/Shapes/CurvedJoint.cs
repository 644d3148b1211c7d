using System.Diagnostics;
using System.Text.Json.Nodes;
using FixtureMesh.Fitting.Geometry;

namespace FixtureMesh.Tests.EndToEnd.Shapes;

/// <summary>A part of a curved joint. Columns run around the curve and rows along its axis, in node spacings.</summary>
/// <param name="Depth">Where its lower and upper face lie, above the curve.</param>
internal sealed record Panel(string Name, (int First, int Last) Rows, (double Low, double High) Depth, int ClampedRow)
{
    public (int First, int Last)? Columns { get; init; }

    /// <summary>Its elements per node spacing.</summary>
    public double Fineness { get; init; } = 1;

    public bool IsShell { get; init; }

    /// <summary>Its clamped row is none of its own.</summary>
    public bool IsFloating => ClampedRow < Rows.First;
}

/// <summary>Panels on a cylinder, as CalculiX decks whose stiffness CalculiX itself assembles.</summary>
/// <param name="Rows">Those of the zone, from 0.</param>
/// <param name="Radius">Null closes the joint to a ring.</param>
internal sealed record CurvedJoint(int Columns, int Rows, double? Radius, params Panel[] Panels)
{
    public const double Pitch = 25, Force = 600;

    /// <summary>Two skins end to end on a strap, with a short doubler on one of them.</summary>
    public static CurvedJoint Splice { get; } = new(
        13, 6, 700,
        new Panel("doubler", (0, 2), (3, 5), 0) { Columns = (3, 9) },
        new Panel("front", (-4, 2), (0, 3), -4),
        new Panel("rear", (3, 9), (0, 3), 9),
        new Panel("strap", (-1, 5), (-4, 0), -1));

    public Frame Placing { get; init; } = Frame.Basic with { Origin = new(9000, 0, 400) };

    public IEnumerable<(int Column, int Row)> Spots =>
        from column in Enumerable.Range(0, Columns) from row in Enumerable.Range(0, Rows) select (column, row);

    /// <summary>At every other column, on the rows next to the zone's edges.</summary>
    public IEnumerable<(int Column, int Row)> Holes =>
        Spots.Where(spot => spot.Column % 2 == 1 && (spot.Row == 1 || spot.Row == Rows - 2));

    public IEnumerable<(Panel Upper, Panel Lower)> Pairs =>
        Spots.SelectMany(spot => PanelsAt(spot).Zip(PanelsAt(spot).Skip(1))).Distinct();

    private double Bend => Radius ?? Columns * Pitch / (2 * Math.PI);

    public static CurvedJoint Barrel(int columns, int rows) => new(
        columns, rows, null,
        new Panel("front", (-4, rows - 1), (0, 2), -4),
        new Panel("rear", (0, rows + 3), (-2.5, 0), rows + 3));

    public static string HoleId((int Column, int Row) spot) => $"H{spot.Column}-{spot.Row}";

    public static string Text(Vector3D place) => $"{place.X:F8},{place.Y:F8},{place.Z:F8}";

    public static async Task RunCalculixAsync(string folder, string job)
    {
        var start = new ProcessStartInfo("ccx", job) { WorkingDirectory = folder, RedirectStandardOutput = true };
        using Process process = Process.Start(start)!;
        string output = await process.StandardOutput.ReadToEndAsync();
        await process.WaitForExitAsync();
        if (output.Contains("*ERROR", StringComparison.Ordinal))
            throw new InvalidOperationException(output);
    }

    public int NodeId((int Column, int Row) spot) => 1 + spot.Column * Rows + spot.Row;

    public Vector3D NormalAt(double column) =>
        Placing.Turn(new(0, Math.Sin(column * Pitch / Bend), Math.Cos(column * Pitch / Bend)));

    public Vector3D PlaceAt(double column, double row, double height = 0) =>
        Placing.ToBasic(new(row * Pitch, 0, 0)) + NormalAt(column) * (Bend + height);

    /// <summary>A smooth gap that goes all round a ring.</summary>
    public double GapAt(double column, double row) =>
        0.4 + 0.12 * Math.Sin(2 * Math.PI * column * Math.Max(1, Columns / 16) / Columns + 1) + 0.01 * row;

    public Panel[] PanelsAt((int Column, int Row) spot) => Array.FindAll(Panels, panel =>
        spot.Row >= panel.Rows.First && spot.Row <= panel.Rows.Last
        && spot.Column >= (panel.Columns?.First ?? 0) && spot.Column <= (panel.Columns?.Last ?? Columns));

    public IEnumerable<(int Column, int Row)> SpotsOf((Panel Upper, Panel Lower) pair) =>
        Spots.Where(spot => PanelsAt(spot).Zip(PanelsAt(spot).Skip(1)).Contains(pair));

    /// <summary>The FE node at a column and row of a panel's own mesh. Face 0 is the lower one.</summary>
    public int FeNode(Panel panel, int column, int row, int face)
    {
        int around = Radius is null ? column % Divisions(panel).Columns : column;
        int earlier = Panels.TakeWhile(other => other != panel).Sum(IdsOf);
        return 1 + earlier + 2 * (around * (Divisions(panel).Rows + 1) + row) + face;
    }

    /// <summary>How many ids a panel takes. CalculiX slows down with the highest, so they are kept close.</summary>
    public int IdsOf(Panel panel) => 2 * (Divisions(panel).Columns + 1) * (Divisions(panel).Rows + 1);

    public (int Columns, int Rows) Divisions(Panel panel) => (
        (int)Math.Round((Span(panel).Last - Span(panel).First) * panel.Fineness),
        (int)Math.Round((panel.Rows.Last - panel.Rows.First) * panel.Fineness));

    /// <summary>A panel's nodes, elements, material and supports.</summary>
    public IEnumerable<string> Cards(Panel panel)
    {
        ((int columns, int rows), int[] faces) = (Divisions(panel), panel.IsShell ? [0] : new[] { 0, 1 });
        var nodes = (
            from column in Enumerable.Range(0, Radius is null ? columns : columns + 1)
            from row in Enumerable.Range(0, rows + 1)
            from face in faces
            let across = double.Lerp(panel.Rows.First, panel.Rows.Last, (double)row / rows)
            let height = double.Lerp(panel.Depth.Low, panel.Depth.High, panel.IsShell ? 0.5 : face)
            let place =
                PlaceAt(double.Lerp(Span(panel).First, Span(panel).Last, (double)column / columns), across, height)
            select (Id: FeNode(
                panel, column, row, face), Place: place, IsClamped: across == panel.ClampedRow)).ToArray();
        IEnumerable<int> Corners(int i, int j) =>
            from face in faces
            from corner in new[] { (i, j), (i, j + 1), (i + 1, j + 1), (i + 1, j) }
            select FeNode(panel, corner.Item1, corner.Item2, face);
        string section = $"SECTION,ELSET={panel.Name},MATERIAL={panel.Name}";
        return
        [
            "*NODE,NSET=NALL", .. nodes.Select(node => $"{node.Id},{Text(node.Place)}"),
            $"*ELEMENT,TYPE={(panel.IsShell ? "S4" : "C3D8I")},ELSET={panel.Name}",
            .. from i in Enumerable.Range(0, columns)
               from j in Enumerable.Range(0, rows)
               select $"{FeNode(panel, i, j, 0)},{string.Join(',', Corners(i, j))}",
            $"*MATERIAL,NAME={panel.Name}", "*ELASTIC", "71000,0.33", "*DENSITY", "2.8e-9",
            panel.IsShell ? $"*SHELL {section}\n{panel.Depth.High - panel.Depth.Low}" : $"*SOLID {section}",
            "*BOUNDARY", .. nodes.Where(node => node.IsClamped)
                .Select(node => $"{node.Id},1,{(panel.IsShell ? 6 : 3)}"),
        ];
    }

    /// <summary>
    /// What lets CalculiX solve a floating panel: springs of 0.01 N/mm at its four corners. Two of them
    /// are stiff along the axis instead, as the fasteners' shanks keep it from turning on the barrel.
    /// </summary>
    public IEnumerable<string> SoftSprings(Panel panel)
    {
        (int columns, int rows) = Divisions(panel);
        int[] corners = [.. new[] { (0, 0), (columns, 0), (0, rows), (columns, rows) }.Select(at =>
            FeNode(panel, at.Item1, at.Item2, 1))];
        return
            from axis in Enumerable.Range(1, panel.IsFloating ? 3 : 0)
            from corner in corners.Index()
            let id = 3 * Panels.Sum(IdsOf) + 12 * Array.IndexOf(Panels, panel) + 4 * axis + corner.Index
            let stiffness = axis == 1 && corner.Index < 2 ? "1.e6" : "0.01"
            select $"*ELEMENT,TYPE=SPRING1,ELSET=F{id}\n{id},{corner.Item}\n*SPRING,ELSET=F{id}\n{axis}\n{stiffness}";
    }

    /// <summary>
    /// Writes every file, and returns a joint whose nodes, normals, covers and gaps by node are all given.
    /// </summary>
    public async Task<JsonObject> WriteAsync(string folder)
    {
        string Save(string name, string header, IEnumerable<string> rows)
        {
            File.WriteAllLines(Path.Combine(folder, name), rows.Prepend(header));
            return name;
        }

        JsonArray parts = [], gaps = [];
        foreach (Panel panel in Panels)
        {
            string[] step = ["*STEP", "*FREQUENCY,SOLVER=MATRIXSTORAGE", "1", "*END STEP"];
            IEnumerable<string> covered = Spots.Where(spot => PanelsAt(spot).Contains(panel))
                .Select(spot => $"{NodeId(spot)}");
            parts.Add(new JsonObject
            {
                ["name"] = panel.Name,
                ["stiffness"] = $"{panel.Name}.sti",
                ["grids"] = Save($"{panel.Name}.inp", $"** {panel.Name}", [.. Cards(panel), .. step]),
                ["zone"] = "by-position",
                ["floating"] = panel.IsFloating,
                ["covers"] = Save($"{panel.Name}-nodes.csv", "node", covered),
            });
            await RunCalculixAsync(folder, panel.Name);
        }

        foreach ((Panel upper, Panel lower) in Pairs)
        {
            (int Column, int Row)[] spots = [.. SpotsOf((upper, lower))];
            string Measured(double column, double row) => $"{Text(PlaceAt(column, row, 1))},{GapAt(column, row):F6}";
            string Between((int Column, int Row) spot) =>
                Measured(spot.Column + 0.4 * Math.Sin(7 * NodeId(spot)), spot.Row + 0.4 * Math.Cos(11 * NodeId(spot)));
            Save($"{upper.Name}-{lower.Name}-scan.csv", "x,y,z,gap", spots.Select(Between));
            string file = Save(
                $"{upper.Name}-{lower.Name}.csv", "node,gap",
                spots.Select(spot => $"{NodeId(spot)},{GapAt(spot.Column, spot.Row):F9}"));
            gaps.Add(new JsonObject { ["between"] = new JsonArray(upper.Name, lower.Name), ["file"] = file });
        }

        string Placed((int Column, int Row) spot) => Text(PlaceAt(spot.Column, spot.Row));
        Save("bare.csv", "id,x,y,z", Spots.Select(spot => $"{NodeId(spot)},{Placed(spot)}"));
        return new JsonObject
        {
            ["parts"] = parts,
            ["nodes"] = Save(
                "nodes.csv", "id,x,y,z,nx,ny,nz",
                Spots.Select(spot => $"{NodeId(spot)},{Placed(spot)},{Text(NormalAt(spot.Column))}")),
            ["holes"] = Save("holes.csv", "id,x,y,z", Holes.Select(spot => $"{HoleId(spot)},{Placed(spot)}")),
            ["gaps"] = gaps,
            ["fastenerForce"] = Force,
        };
    }

    private (int First, int Last) Span(Panel panel) => panel.Columns ?? (0, Radius is null ? Columns : Columns - 1);
}

/// <summary>Other ways to state the joint that <see cref="CurvedJoint.WriteAsync"/> returns.</summary>
internal static class JointVariants
{
    public static JsonObject With(this JsonObject joint, Action<JsonObject> change)
    {
        JsonObject copy = joint.DeepClone().AsObject();
        change(copy);
        return copy;
    }

    public static JsonObject Scanned(this JsonObject joint) => joint.With(copy =>
    {
        foreach (JsonNode? entry in copy["gaps"]!.AsArray())
            entry!["file"] = entry["file"]!.ToString().Replace(".csv", "-scan.csv", StringComparison.Ordinal);
    });

    public static JsonObject Derived(this JsonObject joint) => joint.Scanned().With(copy =>
    {
        copy.Remove("nodes");
        foreach (JsonObject part in copy["parts"]!.AsArray().Cast<JsonObject>())
            Array.ForEach(["zone", "covers"], key => part.Remove(key));
    });
}
