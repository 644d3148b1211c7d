using System.Text;
using ClosedXML.Excel;
using FixtureMesh.Formats;
using FixtureMesh.Formats.Gaps;
using FixtureMesh.Formats.Joints;
using FixtureMesh.Formats.Tables;
using static FixtureMesh.Tests.Pure.Formats.SmallJoint;

namespace FixtureMesh.Tests.Pure.Formats;

/// <summary>Gaps in files that are no delimited text.</summary>
public sealed class TableFormatTests : IDisposable
{
    private readonly SmallJoint _joint = new();

    public void Dispose() => _joint.Dispose();

    [Theory]
    [InlineData("ascii", "scalar_C2M_signed_distances")]
    [InlineData("binary_little_endian", "quality")]
    [InlineData("binary_big_endian", "deviation")]
    public void Ply_InAnyEncoding_GivesItsScalarInTheUnitOfItsComment(string format, string scalar)
    {
        JointDraft draft = Read(GapFileSamples.Ply(format, scalar));

        Close.Within(1e-6, Gaps, GapsOf(draft));
        Assert.Equal("inch", draft.Measurements[0].Points.GapUnit);
    }

    [Fact]
    public void Ply_ThatIsCutShortOrHasNoScalar_IsRefused()
    {
        Assert.Contains("cut short at vertex 12 of 12", Refusal(GapFileSamples.Ply("binary_big_endian", "gap")[..^3]));
        Assert.Contains("no column is known to hold gaps", Refusal(GapFileSamples.Ply("ascii", "intensity")));
    }

    [Fact]
    public void Qif_WithGapsAndFlushnessInAnotherUnit_GivesEachAircraftsGaps()
    {
        JointDraft draft = Read(GapFileSamples.Qif());

        Assert.Equal(["MSN 1", "MSN 2"], draft.Joint.Samples);
        Close.Within(1e-9, [.. Gaps, .. Gaps.Select(gap => 2 * gap)], GapsOf(draft));
    }

    /// <summary>A deviation is also the measured place less the nominal one, along the normal.</summary>
    [Fact]
    public void Qif_ThatACmmWrote_GivesTheDeviationOfEachSurfacePoint()
    {
        var source = new TableSource(Repository.Shared("public/qif/sheet-metal-6-parts.qif"));

        TableRow[] rows = [.. FixtureMesh.Formats.Tables.Table.Open(source, GapTableReader.Layouts).Rows];

        Assert.Equal(Enumerable.Repeat(13, 6), rows.CountBy(row => row[0]).Select(part => part.Value));
        Assert.Equal(["SN5802801", "W1RFSMRA05V"], rows[0].Cells[..2]);
        double[] numbers = Array.ConvertAll(rows[0].Cells[2..], double.Parse);
        double alongNormal = (2466.93 - numbers[0]) * 0.7315 + (774.31 - numbers[1]) * 0.1461
            - (944.82 - numbers[2]) * 0.6660;
        Assert.Equal(alongNormal, numbers[3], 0.001);
        Assert.Contains(rows, row => double.Parse(row[5]) < 0);
    }

    [Theory]
    [InlineData("%PDF-1.7\n", "a PDF", "CSV")]
    [InlineData("\u0089PNG\r\n", "a PNG image", "CSV")]
    [InlineData("solid skin\n facet normal 0 0 1\n", "an STL mesh", "PLY")]
    [InlineData("ISO-10303-21;\nHEADER;\n", "a STEP model", "inspection program")]
    [InlineData("# mesh\nv 0 0 0\nv 1 0 0\nv 0 1 0\n", "an OBJ mesh", "PLY")]
    [InlineData("<?xml version=\"1.0\"?>\n<report/>", "no QIF", "QIF results")]
    public void File_OfAnotherKnownFormat_IsNamedWithWhatToExport(string start, string name, string advice) =>
        Assert.Matches($"this is .*{name}.*{advice}", Refusal(Encoding.Latin1.GetBytes(start)));

    [Fact]
    public void BinaryStl_IsKnownByItsLength() =>
        Assert.Contains("an STL mesh", Refusal([.. new byte[80], 2, 0, 0, 0, .. new byte[100]]));

    [Fact]
    public void Workbook_WithAStrayCellAtItsFarCorner_IsReadIfThatIsEmptyAndOtherwiseRefused()
    {
        using var book = new XLWorkbook();
        IXLWorksheet sheet = book.AddWorksheet("Gaps");
        sheet.Cell("A1").InsertData(Nodes.Select(node => new object[] { node.Id, node.Gap }).Prepend(["node", "gap"]));
        byte[] Saved()
        {
            book.SaveAs(_joint.Files["book.xlsx"]);
            return File.ReadAllBytes(_joint.Files["book.xlsx"]);
        }

        sheet.Cell("XFD1048576").Style.Font.Bold = true;
        Close.Within(1e-9, Gaps, GapsOf(Read(Saved())));
        sheet.Cell("XFD1048576").Value = "x";
        Assert.Contains("row 1,048,576 and column 16,384", Refusal(Saved()));
    }

    [Fact]
    public async Task Reading_ForACallerWhoHasLeft_Stops()
    {
        string joint = _joint.Write();
        var files = Directory.GetFiles(_joint.Files.Root).ToDictionary(path => path);

        await Assert.ThrowsAsync<OperationCanceledException>(() => Task.Run(() =>
        {
            InputFile.Confine(new Confinement(files, 1 << 20, new CancellationToken(canceled: true)));
            return JointReader.Read(joint);
        }));
    }

    private JointDraft Read(byte[] file)
    {
        _joint.Files.Write("gaps", file);
        return JointReader.Read(_joint.Write()).FitHere();
    }

    private string Refusal(byte[] file) => Assert.Throws<InputException>(() => Read(file)).Message;
}
