using System.Text.RegularExpressions;
using FixtureMesh.Sdk;
using FixtureMesh.V1;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace FixtureMesh.Tests.EndToEnd.Web;

/// <summary>The page's maps of joints that are curved, or whose parts overlap in part.</summary>
public sealed class UnrolledPageTests(Browser browser) : ServedPage(browser)
{
    private Joint _joint = null!;

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Splice_ShowsEachPairOnItsOwnNodes_AndSaysWhatIsOutsideTheToleranceZone(bool isReport)
    {
        JointUpload splice = CurvedJoints.Splice();
        splice.Joint.ToleranceZone.AddRange(Enumerable.Range(0, 100));
        MapLayoutResponse maps = await RunAsync(splice, "splice");
        Interface pair = new JointStack(_joint).Interfaces[1];
        double judged = pair.Nodes.Zip(maps.Interfaces[1].Gaps).Where(at => at.First < 100).Max(at => at.Second);

        await OpenRunAsync("splice", isReport);

        await Field("Between").SelectOptionAsync("wing and strap");
        await Expect(Caption).ToContainTextAsync($"up to {Mm(judged)} on");
        await Expect(Caption).ToContainTextAsync("The hatched area is outside the tolerance zone");
        await Expect(Page.Locator(".legend")).ToContainTextAsync(new Regex("outside the tolerance zone.*no contact"));

        // Column 15 and row 7: the second of the wing's five rows.
        await PointAsync(_joint.Nodes[172].X, _joint.Nodes[172].Y + 1);
        await Expect(Readout).ToContainTextAsync($"{Mm(maps.Interfaces[1].Gaps[15 * 5 + 1])} · outside the tolerance");
        await Expect(Readout)
            .ToContainTextAsync($"N172 at (12140, 580.4, 1218.8) · parts: {CurvedJoints.Doubler}, wing, strap");
        await PointAsync(_joint.Nodes[168].X, _joint.Nodes[168].Y);
        await Expect(Readout).ToContainTextAsync(new Regex("^No contact.*N168.*parts: box, strap"));
        Assert.Superset(new HashSet<string> { CurvedJoints.Doubler, "wing", "box" }, await WrittenAsync());
    }

    [Fact]
    public async Task Ring_IsStretchedOnItsMap_AndStandsAsARingIn3D()
    {
        MapLayoutResponse maps = await RunAsync(CurvedJoints.Ring(), "ring");

        await OpenAsync("#/runs/ring");

        await Expect(Caption).ToContainTextAsync(Mm(maps.Interfaces.Max(map => map.Gaps.Max())));
        await PointAsync(_joint.Nodes[367].X, _joint.Nodes[367].Y - 1);
        await Expect(Readout).ToContainTextAsync($"{Mm(maps.Interfaces[1].Gaps[367])} · node N367 at (12066, -1348.1");
        Assert.Contains(await WrittenAsync(), text => text.EndsWith(" times across", StringComparison.Ordinal));
        float[][] drawn = await DrawnIn3DAsync();
        Assert.Equal(4, drawn.DistinctBy(at => (at[0] > 0.5, at[1] > 0.5)).Count());
        Assert.DoesNotContain(drawn, at => double.Hypot(at[0] - 0.5, at[1] - 0.5) < 0.1);

        // A ray through a pixel of the ring finds a node of it.
        ILocator space = Page.Locator("canvas.space");
        var box = (await space.BoundingBoxAsync())!;
        await space.HoverAsync(new() { Position = new() { X = box.Width / 2, Y = box.Height / 2 } });
        await Expect(Readout).ToContainTextAsync("Point at the map");
        float[][] middleRow = Array.FindAll(drawn, at => at[0] < 0.5 && Math.Abs(at[1] - 0.5) < 0.005);
        float across = middleRow.Average(at => at[0]) * box.Width;
        await space.HoverAsync(new() { Position = new() { X = across, Y = box.Height / 2 } });
        await Expect(Readout).ToContainTextAsync(new Regex(@"mm · .*node N\d+"));
        await space.PressAsync("ArrowLeft");
        Assert.NotEqual(drawn, await DrawnIn3DAsync());
        await RequireAccessibleAsync();
    }

    /// <summary>Runs a search, and returns the solver's maps of its result.</summary>
    private async Task<MapLayoutResponse> RunAsync(JointUpload upload, string runId)
    {
        string modelId = (await Client.UploadAsync(upload)).ModelId;
        _joint = upload.Joint;
        await Client.RunAsync(new RunSpec { ModelId = modelId, Fasteners = 3, Method = "greedy" }, runId);
        var layout = new Layout { Holes = { (await Client.EventsAsync(runId))[^1].Progress.Best.Holes } };
        return await Client.Solver.MapLayoutAsync(new MapLayoutRequest { ModelId = modelId, Layout = layout });
    }

    /// <summary>The pixels that differ from the ground, as shares of the canvas.</summary>
    private async Task<float[][]> DrawnIn3DAsync() => System.Text.Json.JsonSerializer.Deserialize<float[][]>(
        await Page.EvaluateAsync<string>("""
            () => {
              const space = document.querySelector("canvas.space");
              const { width, height } = space, pen = new OffscreenCanvas(width, height).getContext("2d");
              pen.drawImage(space, 0, 0);
              const pixels = new Uint32Array(pen.getImageData(0, 0, width, height).data.buffer);
              const drawn = [...pixels.keys()].filter((at) => pixels[at] !== pixels[0]);
              return JSON.stringify(drawn.map((at) => [(at % width + 0.5) / width, at / width / height]));
            }
            """))!;

    /// <summary>Redraws the map, and returns the texts that are written on it.</summary>
    private async Task<HashSet<string>> WrittenAsync()
    {
        await ButtonAsync("Zoom in");
        await Page.EvaluateAsync("""
            () => {
              window.written = [];
              document.querySelector("canvas.flat").getContext("2d").fillText = (text) => written.push(text);
            }
            """);
        await ButtonAsync("Fit the whole joint");
        await Page.WaitForFunctionAsync("() => written.length > 0");
        return [.. await Page.EvaluateAsync<string[]>("written")];
    }
}
