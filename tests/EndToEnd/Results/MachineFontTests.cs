using FixtureMesh.Tests.InProcess.Results;
using FixtureMesh.V1;

namespace FixtureMesh.Tests.EndToEnd.Results;

/// <summary>Needs installed fonts for Chinese, Japanese and Korean.</summary>
public sealed class MachineFontTests : IDisposable
{
    private readonly Scratch _folder = new();

    private string Sheet => _folder["sheet.pdf"];

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Names_InOtherScripts_PrintAsThemselves_OrByNumberWithAWarning()
    {
        Joint joint = TestJoint.Random(1).ToUpload("Крыло Πτέρυγα Cánh").Joint;
        (joint.Samples[0], joint.Holes[0].Id) = ("机翼 東京 날개", "Ж-1");
        Assert.Null(SheetTests.Write(Sheet, joint, ["Ж-1"]));
        string page = Pdf.Pages(Sheet)[0];
        Pdf.RequireText(page, "Joint Крыло Πτέρυγα Cánh", "Aircraft 机翼 東京 날개", "Ж-1");

        joint.Samples[0] = "a\U0010FFF0\nb";

        Assert.Contains("U+10FFF0", SheetTests.Write(Sheet, joint, ["Ж-1"]));
        Pdf.RequireText(Pdf.Pages(Sheet)[0], "Aircraft a[U+10FFF0] b");
    }
}
