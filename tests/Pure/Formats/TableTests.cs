using System.IO.Compression;
using System.Text;
using ClosedXML.Excel;
using FixtureMesh.Formats;
using FixtureMesh.Formats.Joints;

namespace FixtureMesh.Tests.Pure.Formats;

public sealed class TableTests : IDisposable
{
    private static readonly double[] Clean = [1.25, -0.5, 1.125];

    private readonly Scratch _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("node,s1\n1,1.25\n2,-0.5\n3,1.125\n")]
    [InlineData("sep=;\r\nNode;S1\r\n1;1,25\r\n2;-0,5\r\n3;1,125\r\n;\r\n")]
    [InlineData("Gap survey, wing 7\n\n\"S1\"\t NODE ID \tRemark\n1.125\t3\tsee \"photo\"\n\n1.25\t1\n\u22120.5\t2.0\t\n")]
    [InlineData(",node,x,y,s1,\r0,1,0,0,\"1,25\",\r1,2,9,9,\"-0,5\",\r2,3,1,1,\"1,125\",\r")]
    [InlineData("# by hand\nnode   s1\n  1    1.25\n  2   -0.5\n  3    1.125")]
    [InlineData("node,s1 [µm]\n1,1250\n2,-500\n3,1125\n")]
    [InlineData("node;s1\n-;cm\n1;0,125\nnode;s1\n2;-5E-2\n3;0,1125\n")]
    public void Gaps_AsPeopleSaveThem_InEveryEncoding_AreTheCleanFilesGaps(string table)
    {
        Encoding[] encodings = [new UTF8Encoding(false), Encoding.UTF8, Encoding.Unicode, new UnicodeEncoding(true, false), Encoding.UTF32, CodePagesEncodingProvider.Instance.GetEncoding(1252)!];

        Assert.All(encodings, encoding => Close.Within(1e-12, Clean, Gaps([.. encoding.GetPreamble(), .. encoding.GetBytes(encoding.IsSingleByte ? table.Replace('\u2212', '-') : table)])));
    }

    [Theory]
    [InlineData("node,s1\n1,1\n2,\n3,1\n", "line 3, column 's1'", "not taken for zero")]
    [InlineData("node;s1\n1;1.250\n2;1\n3;1.125\n", "line 2", "decimal mark or group thousands")]
    [InlineData("node,s1\n1,1,25\n2,0,5\n3,1,1\n", "line 2", "decimal commas")]
    [InlineData("node,s1\n1,1\n2,wide\n3,1\n", "line 3", "'wide' is not a finite number")]
    [InlineData("node,s1,note\n1,1,\"open\n2,1\n3,1\n", "line 2", "never closed")]
    [InlineData("node,s1 (N)\n1,1\n2,1\n3,1\n", "line 1", "not a unit of length")]
    [InlineData("node,Node,s1\n1,1,1\n", "line 1", "could each be")]
    [InlineData("1,1\n2,1\n3,1\n", "gaps", "no header row")]
    public void Gaps_ThatAreAmbiguousOrBroken_NameThePlaceAndTheCause(string table, string place, string cause)
    {
        string message = Assert.Throws<InputException>(() => Gaps(Encoding.UTF8.GetBytes(table))).Message;

        Assert.Contains(place, message);
        Assert.Contains(cause, message);
    }

    [Fact]
    public void Gaps_WithTheirMarkAndCodePageNamed_AreRead()
    {
        byte[] table = CodePagesEncodingProvider.Instance.GetEncoding(1251)!.GetBytes("node|Крыло|age\n1|1,250|7\n2|-1|7\n3|1,125|7\n");

        JointDraft draft = Read(table, """, "decimal": ",", "encoding": "windows-1251", "samples": ["крыло"]""");

        Assert.Equal(["Крыло"], draft.Joint.Samples);
        Assert.Equal([1.25, -1, 1.125], draft.Upload.Arrays[draft.Joint.GapArrayIds[0]].ToArray());
    }

    [Fact]
    public void Gaps_InAWorkbook_AreFoundOnTheirSheetAndADateIsNoGap()
    {
        using var book = new XLWorkbook();
        book.AddWorksheet("Notes").Cell("A1").Value = "Measured on the night shift";
        IXLWorksheet sheet = book.AddWorksheet("Gaps");
        sheet.Cell("B3").InsertData(new object[][] { ["Node", "s1"], [1, "1,25"], ["2", -0.5], [3, 1.125] });
        byte[] Saved()
        {
            book.SaveAs(_folder["book.xlsx"]);
            return File.ReadAllBytes(_folder["book.xlsx"]);
        }

        Assert.Equal(Clean, Gaps(Saved()));
        sheet.CopyTo("Again").Cell("C5").Value = new DateTime(2026, 5, 1);
        Assert.Contains("with \"sheet\" in the joint file", Assert.Throws<InputException>(() => Gaps(Saved())).Message);
        Assert.Contains("sheet 'Again', row 5", Assert.Throws<InputException>(() => Read(Saved(), ", \"sheet\": \"again\"")).Message);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Gaps_InAWorkbookWithAnErrorCell_AreRefusedOrBridgedEvenInStrictXml(bool isStrict)
    {
        byte[] Saved(XLError error, string at)
        {
            using var book = new XLWorkbook();
            IXLWorksheet sheet = book.AddWorksheet("Gaps");
            sheet.Cell("A1").InsertData(new object[][] { ["Node", "s1"], [1, 1.25], [2, 9], [3, 1.75] });
            sheet.Cell(at).Value = error;
            book.SaveAs(_folder["book.xlsx"]);
            if (isStrict)
                MakeStrict(_folder["book.xlsx"]);
            return File.ReadAllBytes(_folder["book.xlsx"]);
        }

        Close.Within(1e-9, [1.25, 1.5, 1.75], Gaps(Saved(XLError.NoValueAvailable, "B3")));
        Assert.Contains(
            "row 3, column 's1': the cell holds the error #DIV/0!", Refusal(Saved(XLError.DivisionByZero, "B3")));
        Assert.Contains(
            "row 3, column 'Node': the cell holds the error #N/A", Refusal(Saved(XLError.NoValueAvailable, "A3")));
    }

    /// <summary>xlwt wrote the errors that are constants, and LibreOffice those that formulas gave.</summary>
    [Theory]
    [InlineData("constants.xls")]
    [InlineData("formulas.xls")]
    public void Gaps_InAnOldWorkbookWithAnErrorCell_AreRefusedOrBridged(string name)
    {
        byte[] book = File.ReadAllBytes(Repository.At($"tests/Pure/Formats/Workbooks/{name}"));
        JointDraft Sheet(string sheet) => Read(book, $", \"sheet\": \"{sheet}\"");
        string RefusalOf(string sheet) => Assert.Throws<InputException>(() => Sheet(sheet)).Message;

        Assert.Contains("row 3, column 's1': the cell holds the error #DIV/0!", RefusalOf("Divided"));
        Assert.Contains("row 3, column 'Node': the cell holds the error #N/A", RefusalOf("Unnamed"));
        JointDraft missed = Sheet("Missed");
        Close.Within(1e-9, [1.25, 1.5, 1.75], missed.Upload.Arrays[missed.Joint.GapArrayIds[0]].ToArray());
    }

    [Fact]
    public void Gaps_InAWorkbook_TakeTheUnitOfTheirFormatAndNeedTheirFormulasValues()
    {
        using var book = new XLWorkbook();
        IXLWorksheet sheet = book.AddWorksheet("Gaps");
        sheet.Cell("A1").InsertData(new object[][] { ["x", "y", "s1"], [0, 0, 0.01], [25, 0, 0.02], [50, 0, 0.03] });
        sheet.Range("C2:C4").Style.NumberFormat.Format = "0.000\" in\"";
        book.SaveAs(_folder["inch.xlsx"]);
        sheet.Cell("C3").FormulaA1 = "C2*2";
        book.SaveAs(_folder["formula.xlsx"]);

        Close.Within(1e-9, [0.254, 0.508, 0.762], Gaps(File.ReadAllBytes(_folder["inch.xlsx"])));
        Assert.Contains("#UNCALCULATED!", Refusal(File.ReadAllBytes(_folder["formula.xlsx"])));
    }

    [Fact]
    public void Gaps_MeasuredAlongOneLine_HoldAcrossItAndBeyondItsEnds() =>
        Close.Within(1e-9, [1, 1.5, 2], Gaps("x,y,s1\n5,50,1\n25,50,1.5\n45,50,2\n"u8.ToArray()));

    private static void MakeStrict(string path)
    {
        using ZipArchive zip = ZipFile.Open(path, ZipArchiveMode.Update);
        foreach (ZipArchiveEntry entry in zip.Entries)
        {
            using Stream part = entry.Open();
            string text = new StreamReader(part).ReadToEnd()
                .Replace("schemas.openxmlformats.org/spreadsheetml/2006/main", "purl.oclc.org/ooxml/spreadsheetml/main")
                .Replace(
                    "schemas.openxmlformats.org/officeDocument/2006/rel", "purl.oclc.org/ooxml/officeDocument/rel");
            part.SetLength(0);
            part.Write(Encoding.UTF8.GetBytes(text));
        }
    }

    private string Refusal(byte[] table) => Assert.Throws<InputException>(() => Gaps(table)).Message;

    private double[] Gaps(byte[] table) => Read(table) is var draft ? draft.Upload.Arrays[draft.Joint.GapArrayIds[0]].ToArray() : [];

    private JointDraft Read(byte[] table, string options = "")
    {
        _folder.Write("gaps", table);
        _folder.Write("part.mtx", "1 1 1.\n2 2 1.\n3 3 1.\n");
        return JointReader.Read(_folder.Write("joint.json", $$$"""
            {"parts": [{"stiffness": "part.mtx"}, {"rigid": true}], "nodes": {"grid": {"x": [0, 25, 50], "y": 0}}, "holes": {"grid": {"x": 25, "y": 0}},
             "gaps": {"file": "gaps"{{{options}}}}, "fastenerForce": 1000}
            """)).FitHere();
    }
}
