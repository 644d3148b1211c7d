using System.Text.Json;
using FixtureMesh.Tests.InProcess.Protecting;

namespace FixtureMesh.Tests.EndToEnd.Protecting;

public sealed class ShimOutlineTests
{
    private const string Reader = """
        import json, sys
        from ezdxf import math, recover
        drawing, auditor = recover.readfile(sys.argv[1])
        shapes = drawing.modelspace()
        def corners(line): return [tuple(corner)[:2] for corner in line.points()]
        print(json.dumps({
            "faults": len(auditor.errors) + len(auditor.fixes),
            "outlines": [{"layer": line.dxf.layer, "closed": line.is_closed, "area": math.area(corners(line)),
                          "low": min(y for _, y in corners(line)), "high": max(y for _, y in corners(line))}
                         for line in shapes.query("POLYLINE")],
            "holes": [f"{hole.dxf.layer} {hole.dxf.center.x:g} {2 * hole.dxf.radius:g}" for hole in shapes.query(
                "CIRCLE")],
            "texts": [text.dxf.text for text in shapes.query("TEXT")]}))
        """;

    [Fact]
    public async Task Outlines_ReadByEzdxf_AreClosed_Apart_AndHaveThePiecesAreasAndHoles()
    {
        using var tool = new Tool();
        var lap = new LapJoint { Gaps = [0.6, 0.5], Change = joint => joint["parts"]![0]!["name"] = "Häut %%d" };
        JsonElement run = await tool.JsonAsync(
            "optimize", lap.WriteTo(tool.Files), "--fasteners", 2, "--check-force", 20, "--max-solves", 100, "--run-id",
                "r",
            "--shim-outlines", tool.Files["first.dxf"]);
        await tool.JsonAsync("export", "r", "--out", tool.Files["a.dxf"]);

        JsonElement read = (await Child.RunAsync("/usr/bin/python3", ["-c", Reader, tool.Files["a.dxf"]])).Json;

        JsonElement[] pieces = [.. run.Items("shims").Select(aircraft => Assert.Single(aircraft.Items("pieces")))];
        JsonElement[] outlines = read.Items("outlines");
        Assert.Equal(0, read.Number("faults"));
        Assert.Equal(
            [("A1_S1", true), ("A2_S1", true)], outlines.Select(line => (line.Text("layer"), line.Flag("closed"))));
        Close.Within(0.5, pieces.Select(piece => piece.Number("area")), outlines.Select(line => line.Number("area")));
        Assert.True(outlines[1].Number("high") < outlines[0].Number("low"));
        Assert.Equal(
            pieces.SelectMany((piece, at) =>
                piece.Texts("holes").Select(id => $"A{at + 1}_S1_HOLES {lap.Holes[int.Parse(id[1..]) - 1].X} 4.8")),
            read.Texts("holes"));
        Assert.Contains("PASS: aircraft MSN 1, between Häut %%d and strap, in mm", read.Texts("texts"));
        Assert.Equal(File.ReadAllText(tool.Files["first.dxf"]), File.ReadAllText(tool.Files["a.dxf"]));
    }
}
