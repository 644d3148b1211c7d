using System.Text.Json;
using FixtureMesh.Tests.EndToEnd.Shapes;
using FixtureMesh.Tests.InProcess.Protecting;

namespace FixtureMesh.Tests.EndToEnd.Protecting;

/// <summary>CalculiX solves each part under the load cards, and its own strains must be those of the tool.</summary>
public sealed class CalculixStrainTests(ITestOutputHelper output)
{
    [Theory]
    [InlineData("solids", ".inp")]
    [InlineData("shells", ".inp")]
    [InlineData("shells", ".bdf")]
    [InlineData("ring of shells", ".inp")]
    [InlineData("floating strap", ".inp")]
    public async Task Strain_OfACurvedJoint_IsCalculiXsOnEveryElement(string kind, string ending)
    {
        CurvedJoint shape =
            kind.StartsWith("ring", StringComparison.Ordinal) ? CurvedJoint.Barrel(48, 4) : CurvedJoint.Splice;
        Panel Changed(Panel panel) => panel with
        {
            IsShell = kind.EndsWith("shells", StringComparison.Ordinal),
            ClampedRow = kind == "floating strap" && panel.Name == "strap" ? -9 : panel.ClampedRow,
        };
        shape = shape with { Panels = Array.ConvertAll(shape.Panels, Changed) };
        using ShapeTool made = await ShapeTool.OfAsync(shape);
        Scratch files = made.Tool.Files;

        JsonElement solved = await made.Tool.JsonAsync(
            "solve", made.Save(), "--layout", made.Layout, "--strain-table", files["faces.csv"], "--load-cards",
            files["cards" + ending], "--out", files["field.csv"]);

        foreach ((Panel panel, JsonElement part) in shape.Panels.Zip(solved.Items("strains")))
        {
            CalculixRun run = await CalculixRun.OfAsync(
                files, [.. shape.Cards(panel), .. shape.SoftSprings(panel)], panel.Name,
                    files[$"cards-{panel.Name}{ending}"]);
            (int columns, int rows) = shape.Divisions(panel);
            int first = panel.Columns?.First ?? 0;
            // A solid at the rim has further faces.
            Dictionary<int, double> expected = (
                from column in Enumerable.Range(0, columns)
                from row in Enumerable.Range(0, rows)
                where panel.IsShell || (column > 0 && row > 0 && column < columns - 1 && row < rows - 1)
                let element = shape.FeNode(panel, column, row, 0)
                select (element, run.OnTheFaces(element, shape.NormalAt(first + column + 0.5)))).ToDictionary();
            RequireStrains(expected, files["faces.csv"], panel.Name, 0.004 * part.Number("maxStrain"));
            if (panel.Name == "front")
                RequireDisplacements(shape, panel, run, files["field.csv"]);
        }
    }

    [Theory]
    [InlineData("S4", "1,6", 0, 0, 1e-4)]
    [InlineData("S4", "1,3", 0, 0, 1e-4)]
    [InlineData("S4", "1,6", 0.5, 0, 1e-4)]
    [InlineData("S4", "1,6", 0, 90, 1e-4)]
    [InlineData("S3", "1,6", 0, 0, 1e-4)]
    [InlineData("S8R", "1,6", 0, 0, 0.12)]
    public async Task Strain_OfAShellPanel_IsCalculiXs_WhateverItsElementsSupportsAndFolds(
        string type, string held, double offset, double fold, double tolerance)
    {
        using var tool = new Tool();
        var panel = new FlatPanel(type) { Held = held, Offset = offset, Fold = fold };

        await SolveShellsAsync(tool, panel);

        CalculixRun run = await CalculixRun.OfAsync(tool.Files, panel.Cards(), "E", tool.Files["cards-panel.inp"]);
        var expected =
            panel.Elements().ToDictionary(element => element.Id, element => run.OnTheFaces(element.Id, element.Normal));
        RequireStrains(expected, tool.Files["faces.csv"], "panel", tolerance * expected.Values.Max());
    }

    [Fact]
    public async Task Strain_OfThePlateModel_IsThatOfCalculiXsShells()
    {
        using var tool = new Tool();
        var panel = new FlatPanel("S4", Size: 6.25);
        await SolveShellsAsync(tool, panel);
        CalculixRun run = await CalculixRun.OfAsync(tool.Files, panel.Cards(), "E", tool.Files["cards-panel.inp"]);

        JsonElement solved = await SolveAsync(tool, panel, """
            "plate": {"x": [0, 300], "y": [0, 200], "thickness": 4, "material": {"young": 71000, "poisson": 0.33},
              "elementSize": 6.25, "supports": {"yMin": "clamped", "xMin": "clamped"}}
            """);

        var byPlace = LapJoint.RowsOf(tool.Files["faces.csv"])
            .ToLookup(row => (double.Parse(row[2]), double.Parse(row[3])), row => double.Parse(row[5]));
        double[] expected = [.. panel.Elements().Select(element => run.OnTheFaces(element.Id, element.Normal))];
        double[] actual = [.. panel.Elements().Select(element => byPlace[element.Centre].Max())];
        output.WriteLine(
            $"{expected.Max()} {actual.Max()}, off by {expected.Zip(actual, (a, b) => Math.Abs(a - b)).Max()}");
        Assert.Equal(expected.Max(), solved.Number("maxStrain"), 0.02 * expected.Max());
        Close.Within(0.02 * expected.Max(), expected, actual);
    }

    private static async Task SolveShellsAsync(Tool tool, FlatPanel panel)
    {
        string[] step = ["*STEP", "*FREQUENCY,SOLVER=MATRIXSTORAGE", "1", "*END STEP"];
        tool.Files.Write("panel.inp", string.Join('\n', panel.Cards().Concat(step)));
        await CurvedJoint.RunCalculixAsync(tool.Files.Root, "panel");
        await SolveAsync(tool, panel, """ "stiffness": "panel.sti", "grids": "panel.inp", "normal": "z" """);
    }

    private static Task<JsonElement> SolveAsync(Tool tool, FlatPanel panel, string part)
    {
        tool.Files.Write("nodes.csv", "id,x,y\n" + panel.Zone());
        string joint = tool.Files.Write("joint.json", $$"""
            {"parts": [{"name": "panel", {{part}} }, {"name": "frame", "rigid": true}], "nodes": "nodes.csv",
             "holes": {"grid": {"x": [125, 250], "y": [175]} }, "gaps": [0.5], "fastenerForce": 300}
            """);
        return tool.JsonAsync(
            "solve", joint, "--layout", "H001,H002", "--strain-table", tool.Files["faces.csv"], "--load-cards",
            tool.Files["cards.inp"]);
    }

    /// <summary>A strain has no sign, so this is what shows that the cards pull the right way.</summary>
    private static void RequireDisplacements(CurvedJoint shape, Panel panel, CalculixRun run, string field)
    {
        var own = LapJoint.RowsOf(field).Where(row => row[10] == panel.Name)
            .ToDictionary(row => row[2], row => double.Parse(row[5]));
        (int Column, int Row)[] spots = [.. shape.Spots.Where(spot => own.ContainsKey($"{shape.NodeId(spot)}"))];
        double Moved((int Column, int Row) spot) =>
            -run.Displacements[shape.FeNode(panel, spot.Column, spot.Row - panel.Rows.First, 0)]
                .Dot(shape.NormalAt(spot.Column));
        Assert.True(own.Values.Max(Math.Abs) > 0.02);
        Close.Within(1e-3, spots.Select(Moved), spots.Select(spot => own[$"{shape.NodeId(spot)}"]));
    }

    private void RequireStrains(Dictionary<int, double> expected, string table, string part, double tolerance)
    {
        var byElement = LapJoint.RowsOf(table).Where(row => row[0] == part)
            .ToLookup(row => int.Parse(row[1]), row => double.Parse(row[5]));
        double[] actual = [.. expected.Keys.Select(element => byElement[element].Max())];
        double error = expected.Values.Zip(actual, (a, b) => Math.Abs(a - b)).DefaultIfEmpty().Max();
        output.WriteLine($"{part}: up to {expected.Values.DefaultIfEmpty().Max():F1} microstrain, off by {error:F2}");
        Assert.InRange(error, 0, tolerance);
    }
}
