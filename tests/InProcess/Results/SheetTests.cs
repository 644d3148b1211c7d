using System.Text.Json;
using System.Text.RegularExpressions;
using FixtureMesh.Documents.Sheets;
using FixtureMesh.V1;
using FixtureMesh.Wording;
using UglyToad.PdfPig;
using UglyToad.PdfPig.Content;

namespace FixtureMesh.Tests.InProcess.Results;

public sealed class SheetTests : IDisposable
{
    private const double PointsPerMm = 72 / 25.4;

    private readonly Tool _tool = new();

    private string Sheet => _tool.Files["sheet.pdf"];

    public void Dispose() => _tool.Dispose();

    [Theory]
    [InlineData("a4", 210, 297)]
    [InlineData("letter", 215.9, 279.4)]
    public async Task Sheet_OfTheWing_HasItsFactsAndIsToScaleInBlackAndWhite(string paper, double width, double height)
    {
        JsonElement run = await _tool.JsonAsync(
            "optimize", Repository.Wing, "--fasteners", 3, "--out", Sheet, "--paper", paper);

        string text = Assert.Single(Pdf.Pages(Sheet));
        Pdf.RequireText(
            text, "FAIL The layout misses its target", "Joint wing-410", "Aircraft s1",
            $"Receipt {run.Text("headHash")}",
            "1 fasten 175.0 100.0 0.0 1000 H011", "3 fasten 875.0 100.0 0.0 1000 H053", "Approved by", "Signature");
        using var document = PdfDocument.Open(Sheet);
        Page page = document.GetPage(1);
        Close.Within(0.3, [width, height], [page.Width / PointsPerMm, page.Height / PointsPerMm]);
        Assert.All(page.Letters, letter => Assert.True(letter.Color.ToRGBValues() is (0, 0, 0) or (1, 1, 1)));
        double[] marks = [.. NumbersInDiscs(page).Select(letter => letter.BoundingBox.Centroid.X / PointsPerMm)];
        double reduction = double.Parse(Regex.Match(text, @"scale1:([\d.]+)").Groups[1].Value);
        Close.Within(0.4, [400 / reduction, 700 / reduction], [marks[1] - marks[0], marks[2] - marks[0]]);
    }

    [Fact]
    public void Sheet_OfALongJoint_HasEveryStepOnceInEachPart_WithinTheAreaOfBothPapers()
    {
        Joint joint = TestJoint.Random(1, nodes: 600, holes: 300).ToUpload(new string('W', 200)).Joint;
        string[] layout = [.. joint.Holes.Where((_, hole) => hole % 3 == 0).Select(hole => hole.Id)];

        Write(Sheet, joint, layout, sequence: [.. layout, layout[0]]);

        string[] pages = Pdf.Pages(Sheet);
        Assert.InRange(pages.Length, 4, 12);
        Assert.All(pages.Index(), page =>
            Assert.Matches($"^PASS.*Page{page.Index + 1}of{pages.Length}Receipt0a1b", page.Item));
        string text = string.Concat(pages);
        Pdf.RequireText(text, "101 steps: keep this order", "101 tighten again 25.0 0.0 0.0 1000 H1");
        Assert.All(layout.Index(), step =>
            Pdf.RequireText(text, $"{step.Index + 1} fasten {150 * step.Index + 25}.0 0.0 0.0 1000 {step.Item}"));
        using var document = PdfDocument.Open(Sheet);
        Assert.Equal(
            string.Concat(Enumerable.Range(1, 100)).Order(),
            string.Concat(document.GetPages().SelectMany(NumbersInDiscs).Select(letter => letter.Value)).Order());
        Assert.All(document.GetPages().SelectMany(page => page.Letters), letter =>
        {
            Assert.InRange(letter.BoundingBox.Right / PointsPerMm, 10, 200);
            Assert.InRange(297 - letter.BoundingBox.Bottom / PointsPerMm, 10, 270);
        });
    }

    /// <summary>They are the only white letters of their size.</summary>
    private static IEnumerable<Letter> NumbersInDiscs(Page page) =>
        page.Letters.Where(letter => letter.Color.ToRGBValues() is (1, 1, 1) && letter.PointSize < 9);

    internal static string? Write(string path, Joint joint, string[] layout, string[]? sequence = null)
    {
        var run = new Run { RunId = "r", JointName = joint.Name, HeadHash = "0a1b", StartTime = new() };
        (run.State, run.MeetsTarget, run.Measures) = (RunState.Finished, true, new());
        run.Spec = new RunSpec { Criterion = new() { Tolerance = 1 } };
        run.MergeFrom(new Run { Layout = { layout }, Sequence = { sequence ?? [] } });
        run.Assessment = Assessments.Of(run);
        using FileStream file = File.Create(path);
        return FitterSheet.Write(run, joint, Paper.A4, file);
    }
}
