using FixtureMesh.Sdk;
using FixtureMesh.V1;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace FixtureMesh.Tests.EndToEnd.Web;

/// <summary>The page's maps of joints that are curved, or whose parts overlap in part.</summary>
public sealed class UnrolledPageTests(Browser browser) : ServedPage(browser)
{
    private ILocator Canvas => Page.Locator("canvas").Last;

    private ILocator Tip => Page.Locator(".tip").Last;

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Splice_OnThePageOrInAReport_ShowsEachPairOnItsOwnNodes(bool isReport)
    {
        MapLayoutResponse maps = await RunAsync(CurvedJoints.Splice(), "splice");
        await (isReport ? OpenReportAsync("splice") : OpenAsync("#/runs/splice"));
        ILocator faces = Page.GetByLabel("Interface", new() { Exact = true });
        await Expect(faces.Locator("option"))
            .ToHaveTextAsync(["Worst of all", $"{CurvedJoints.Doubler} / wing", "wing / strap", "box / strap"]);

        await faces.SelectOptionAsync("wing / strap");
        await Expect(Page.Locator("figcaption").Last).ToContainTextAsync(Mm(maps.Interfaces[1].Gaps.Max()));
        await Expect(Page.Locator(".legend")).ToContainTextAsync("no contact");

        // Column 15 and row 7: the second of the wing's five rows.
        await PointAsync(600 - 580, 140 - 100, 1160, 200);
        await Expect(Tip).ToHaveTextAsync(
            $"{Mm(maps.Interfaces[1].Gaps[15 * 5 + 1])}Node N172 at aircraft x, y, z (12140, 580.4, 1218.8)"
            + $"Parts: {CurvedJoints.Doubler}, wing, strap");
        await PointAsync(600 - 580, 60 - 100, 1160, 200);
        await Expect(Tip).ToContainTextAsync("No contactNode N168");
        await Expect(Tip).ToContainTextAsync("Parts: box, strap");
        Assert.Superset(new HashSet<string> { CurvedJoints.Doubler, "wing", "box" }, await WrittenAsync());
    }

    [Fact]
    public async Task Ring_BesideACone_IsStretchedAcrossAndMarkedAroundItsCircle()
    {
        MapLayoutResponse maps = await RunAsync(CurvedJoints.Ring(), "ring");
        await RunAsync(CurvedJoints.Cone(), "cone");
        await OpenAsync("#/compare/cone/ring");
        await Expect(Page.Locator("figcaption").Last)
            .ToContainTextAsync(Mm(maps.Interfaces.Max(map => map.Gaps.Max())));

        // Column 91 and row 3, midway between two holes.
        await PointAsync(31.5 * 8482.3 / 120, 30, 8411.6, 66, isStretched: true);
        await Expect(Tip).ToHaveTextAsync(
            $"{Mm(maps.Interfaces[1].Gaps[367])}Node N367 at aircraft x, y, z (12066, -1348.1, 70.7)"
            + "Parts: front, rear");
        Assert.Contains(await WrittenAsync(), text => text.EndsWith(" times across", StringComparison.Ordinal));
        double[][] marks =
        [
            .. (await WrittenAsync()).Where(text => text.StartsWith("(12000,", StringComparison.Ordinal))
                .Select(text => Array.ConvertAll(text.Trim('(', ')').Split(','), double.Parse)),
        ];
        Assert.Equal(4, marks.Select(mark => (mark[1] > 0, mark[2] > 0)).Distinct().Count());
        Assert.All(marks, mark => Assert.Equal(1350, double.Hypot(mark[1], mark[2]), 0.1));
    }

    private static string Mm(double gap) => $"{Math.Round(gap, 4)} mm";

    /// <summary>Runs a search, and returns the solver's maps of its result.</summary>
    private async Task<MapLayoutResponse> RunAsync(JointUpload upload, string runId)
    {
        string modelId = (await Client.UploadAsync(upload)).ModelId;
        await Client.RunAsync(new RunSpec { ModelId = modelId, Fasteners = 3, Method = "greedy" }, runId);
        var layout = new Layout { Holes = { (await Client.EventsAsync(runId))[^1].Progress.Best.Holes } };
        return await Client.Solver.MapLayoutAsync(new MapLayoutRequest { ModelId = modelId, Layout = layout });
    }

    /// <summary>Points so many mm right of and above the middle of a map that has the given size.</summary>
    private async Task PointAsync(double right, double up, double width, double height, bool isStretched = false)
    {
        // The ruler takes 22 pixels, and the labels 32 on either side.
        var box = (await Canvas.BoundingBoxAsync())!;
        double filling = (box.Height - 22 - 8 - 64) / height;
        double scale = Math.Min((box.Width - 8) / width, filling);
        double across = isStretched ? filling : scale;
        (double x, double y) = (box.Width / 2 + right * scale, (box.Height - 22) / 2 - up * across);
        await Page.Mouse.MoveAsync(box.X + (float)x, box.Y + (float)y);
    }

    /// <summary>Redraws the maps, and returns the texts that are written on them.</summary>
    private async Task<HashSet<string>> WrittenAsync() => [.. await Page.EvaluateAsync<string[]>("""
        () => {
          const written = [];
          [...document.querySelectorAll("canvas")].at(-1).getContext("2d").fillText = (text) => written.push(text);
          document.querySelector("[title='Fit the whole joint']").click();
          return written;
        }
        """)];
}
