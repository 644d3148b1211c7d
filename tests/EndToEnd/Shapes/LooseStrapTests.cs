using System.Text.Json;
using static FixtureMesh.Tests.EndToEnd.Shapes.CurvedJoint;

namespace FixtureMesh.Tests.EndToEnd.Shapes;

public class LooseStrapTests
{
    [Theory]
    [InlineData(700)]
    [InlineData(1e6)]
    public async Task Solve_WithAStrapThatOnlyItsFastenersHold_AgreesWithCalculiXsUnreducedContact(double radius)
    {
        CurvedJoint shape = Loose(radius, isShell: false);
        using ShapeTool tool = await ShapeTool.OfAsync(shape);

        double[] gaps = await tool.GapsAsync();

        Assert.InRange(gaps.Count(gap => gap == 0), 5, gaps.Length / 2);
        Close.Within(5e-4, await CalculixContact.GapsAsync(shape, tool.Layout.Split(','), tool.Tool.Files), gaps);
    }

    /// <summary>
    /// Turning on the barrel would hide the twist, but the fasteners' shanks do not let the strap turn.
    /// </summary>
    [Fact]
    public async Task TwistedGap_UnderAStiffStrapOnABarrel_StaysAsOpenAsOnAFlatSkin()
    {
        async Task<double> WidestAsync(double radius)
        {
            var shape = new CurvedJoint(
                13, 4, radius, new Panel("skin", (-2, 3), (0, 20), -2), new Panel("strap", (0, 3), (-12, 0), -9));
            using ShapeTool tool = await ShapeTool.OfAsync(shape);
            tool.Rewrite("skin-strap.csv", _ => shape.Spots.Select(spot =>
                $"{shape.NodeId(spot)},{0.5 + 0.04 * (spot.Column - 6) * (spot.Row - 1.5)}"));
            return (await tool.Tool.JsonAsync("solve", tool.Save(), "--layout", "H3-1,H9-2,H5-2")).Number("maxGap");
        }

        double flat = await WidestAsync(1e6);

        Assert.True(flat > 0.3, $"{flat}");
        Assert.Equal(flat, await WidestAsync(2000), 0.02);
    }

    [Fact]
    public async Task Run_OnALooseShellInADerivedZone_IsCloseToTheSolidAndVerifiesElsewhere()
    {
        using ShapeTool solid = await ShapeTool.OfAsync(Loose(700, isShell: false));
        using ShapeTool tool = await ShapeTool.OfAsync(Loose(700, isShell: true));
        using var auditor = new Tool();

        await tool.Tool.JsonAsync("optimize", tool.Save(tool.Joint.Derived()), "--fasteners", 4, "--run-id", "r");
        await tool.Tool.JsonAsync("export", "r", "--out", tool.Tool.Files["archive"]);

        double expected = (await solid.GapsAsync(solid.Joint.Derived())).Max();
        Assert.Equal(expected, (await tool.GapsAsync(tool.Joint.Derived())).Max(), 0.01);
        Assert.True((await auditor.JsonAsync("verify", tool.Tool.Files["archive"], "--full")).Flag("valid"));
    }

    [Fact]
    public async Task Part_IsRefusedIfItIsFreeAndNotFloating_OrFloatingAndNotFree()
    {
        using ShapeTool tool = await ShapeTool.OfAsync(Loose(700, isShell: false));

        (await tool.TryAsync(tool.Joint.With(joint => joint["parts"]![2]!["floating"] = false)))
            .Refused("strap.sti", "free to move", "\"floating\": true");
        (await tool.TryAsync(tool.Joint.With(joint => joint["parts"]![0]!["floating"] = true)))
            .Refused("front.sti", "does not let it move as a rigid body");
    }

    [Fact]
    public async Task Check_SaysTheRadiusAndWhatFloats_AndDrawsThePairsEvenIfTheGapsAreRefused()
    {
        using ShapeTool tool = await ShapeTool.OfAsync(Loose(8000, isShell: true));
        string picture = tool.Tool.Files["zone.svg"];

        JsonElement check = await tool.CheckAsync(tool.Joint.Derived());
        string text = (await tool.Tool.RunAsync("check", tool.Save(tool.Joint.Derived()))).Out;
        string lacking = tool.Save(tool.Joint.Derived().With(joint => joint["gaps"]!.AsArray().RemoveAt(1)));
        (await tool.Tool.RunAsync("check", lacking, "--plot", picture)).Refused("rear and strap touch");

        Assert.Equal("curved", check.Text("shape"));
        Assert.Equal(8000, check.Number("radius"), 50.0);
        Assert.Equal([false, false, true], check.Items("parts").Select(part => part.Flag("floating")));
        Assert.All(
            ["numerically sound", "floating: it may", "shells are 4 mm thick"], said => Assert.Contains(said, text));
        IEnumerable<int> dots = System.Xml.Linq.XDocument.Load(picture).Descendants()
            .Where(element => element.Attribute("class")?.Value == "pair")
            .Select(pair => pair.Elements().Count(element => element.Name.LocalName == "circle"));
        Assert.Equal([52, 39, 52, 39, 52, 39], dots);
    }

    private static CurvedJoint Loose(double radius, bool isShell) => new(
        13, 6, radius, Splice.Panels[1], Splice.Panels[2],
        Splice.Panels[3] with { ClampedRow = -9, IsShell = isShell });
}
