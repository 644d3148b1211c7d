using System.Security.Cryptography;
using System.Text.Json;
using MathNet.Numerics.Distributions;

namespace FixtureMesh.Tests.InProcess.Measuring;

/// <summary>A measurement's record goes wherever its gaps go.</summary>
public sealed class MeasurementRecordTests : IDisposable
{
    private static readonly object[] Quick = ["--fasteners", 2, "--method", "greedy"];

    private readonly Tool _tool = new();
    private readonly string _joint;

    public MeasurementRecordTests() => _joint = TestJoint.Random(1).WriteTo(_tool.Files);

    public void Dispose() => _tool.Dispose();

    [Fact]
    public async Task Record_AndEveryWarning_ReachASecondRunItsSheetAndItsArchive()
    {
        IEnumerable<string> notes = Enumerable.Range(0, 20).Select(at => $"Note{(char)('a' + at)}q");
        string scan =
            Scan($"Serial,X,Y,Gap (in),{string.Join(',', notes)}", x => $"MSN 130,{x},0,0.03{Repeat(",text", 20)}");
        JsonElement first = await _tool.JsonAsync(["optimize", _joint, "--gaps", scan, .. Quick]);
        string modelId = first.GetProperty("spec").Text("modelId")!;

        JsonElement second = await _tool.JsonAsync(["optimize", modelId, .. Quick, "--run-id", "r"]);
        JsonElement solved = await _tool.JsonAsync("solve", modelId, "--layout", "H1");
        await _tool.JsonAsync("export", "r", "--out", _tool.Files["r.pdf"]);
        await _tool.JsonAsync("export", "r", "--out", _tool.Files["r.archive"]);
        using var auditor = new Tool();
        JsonElement verified = await auditor.JsonAsync("verify", _tool.Files["r.archive"]);

        string hash = Convert.ToHexStringLower(SHA256.HashData(File.ReadAllBytes(scan)));
        JsonElement record = second.GetProperty("gaps").Items("measurements").Single();
        JsonElement column = record.Items("columns").Single(each => each.Text("use") == "gap");
        Assert.Equal(("scan.csv", hash), (record.Text("source"), record.Text("sourceSha256")));
        Assert.Equal(("inch", "its heading calls it a gap"), (column.Text("unit"), column.Text("reason")));
        Assert.All([first, second, solved, verified], result =>
        {
            Assert.Equal(20, Warnings(result).Count(warning => warning.Contains("scan.csv: column 'Note")));
            Assert.StartsWith("MSN 130, from scan.csv (40 points", result.GetProperty("assessment").Text("gaps"));
        });
        Pdf.RequireText(string.Concat(Pdf.Pages(_tool.Files["r.pdf"])), "AircraftMSN 130", hash[..12], "Notetq");
    }

    [Fact]
    public async Task KnownGaps_AfterAnOddAircraft_AreStillTheJoints()
    {
        string tight = Scan("x,y,Gap (mm)", x => $"{x},0,0.04");
        string odd = (await _tool.JsonAsync("check", _joint, "--gaps", tight)).Text("modelId")!;

        (await _tool.RunAsync("solve", odd, "--gaps", Scan("x,y,Gap", x => $"{x},0,0.05"), "--layout", "H1"))
            .Refused("name no unit");
    }

    [Fact]
    public async Task UnnamedGaps_ThatAnEarlierRunGaveToAnotherAircraft_AreWarnedOf()
    {
        object[] job = ["optimize", _joint, "--gaps", Scan("x,y,Gap", x => $"{x},0,0.7"), .. Quick, "--label"];

        Assert.Empty(Warnings(await _tool.JsonAsync([.. job, "serial=1041"])));
        Assert.Empty(Warnings(await _tool.JsonAsync([.. job, "serial=MSN 1041"])));
        Assert.Contains("used the same gaps for", Warnings(await _tool.JsonAsync([.. job, "serial=1042"])).Single());
    }

    [Fact]
    public async Task Gaps_ThatArePinchedShutAtAHole_AreWarnedOfWithNoTemplate()
    {
        string scan = Scan("x,y,Gap (mm)", x => $"{x},0,{0.9 * Math.Tanh(Math.Abs(x - 350) / 200.0)}");

        JsonElement run = await _tool.JsonAsync(["optimize", _joint, "--gaps", scan, .. Quick]);

        Assert.Contains(Warnings(run), warning => warning.Contains("look closed at hole H4"));
    }

    [Fact]
    public async Task Warnings_OfAJointsOwnScan_StayWithTheCloudThatIsGrownFromIt()
    {
        File.Copy(
            Scan("x,y,Gap", x => $"{x},0,{(x == 500 ? "NaN" : "0.7")}"), _tool.Files["gaps0.csv"], overwrite: true);
        string cloud = _tool.Files["cloud.csv"];
        (await Tool.RunPlainAsync("gaps", _joint, "--roughness", 0.02, "--correlation-length", 90, "--out", cloud))
            .Succeeded();

        JsonElement solved = await _tool.JsonAsync("solve", _joint, "--gaps", cloud, "--layout", "H1");

        Assert.Contains("made from: gaps0.csv: 1 of its gaps is missing", Assert.Single(Warnings(solved)));
    }

    [Fact]
    public async Task Label_NamesAnUnnamedAircraft_AndIsWarnedOfOnAnothersGaps()
    {
        object[] labelled = [.. Quick, "--label", "serial=1042"];
        string unnamed = Scan("x,y,Gap", x => $"{x},0,0.7");
        JsonElement plain =
            await _tool.JsonAsync(["optimize", _joint, "--gaps", unnamed, .. labelled, "--run-id", "r"]);
        await _tool.JsonAsync("export", "r", "--out", _tool.Files["r.pdf"]);
        Task<JsonElement> NamedAsync(string name) =>
            _tool.JsonAsync(["optimize", _joint, "--gaps", unnamed, "--aircraft", name, .. labelled]);

        Assert.Empty(Warnings(plain));
        Pdf.RequireText(Pdf.Pages(_tool.Files["r.pdf"])[0], "Aircraft1042");
        Assert.Empty(Warnings(await NamedAsync("MSN 01042")));
        Assert.EndsWith(
            "serial=1042, but its gaps are those of MSN 1041", Warnings(await NamedAsync("MSN 1041")).Single());
        Assert.EndsWith("those of s1", Warnings(await _tool.JsonAsync(["optimize", _joint, .. labelled])).Single());
    }

    [Fact]
    public async Task InchJointsOwnTable_ThroughGaps_IsAskedForItsUnit()
    {
        string joint = TestJoint.Random(1).WriteTo(_tool.Files, moreKeys: """ "units": {"length": "inch"} """);
        string table = _tool.Files.Write(
            "gaps0.csv", "node,s1\n" + string.Concat(Enumerable.Range(1, 40).Select(id => $"{id},0.07\n")));

        (await _tool.RunAsync("check", joint, "--gaps", table)).Refused("gaps0.csv", "mm if they are in inch");
        JsonElement stated = await _tool.JsonAsync("check", joint, "--gaps", table, "--gap-unit", "inch");
        Assert.Equal(1.778, stated.Number("initialMaxGap"), 1e-9);
    }

    [Fact]
    public async Task Run_RepeatedWithItsTableUnderAnotherName_IsTheSameRun()
    {
        string scan = Scan("x,y,Gap", x => $"{x},0,0.7"), copy = _tool.Files.Write("copy.csv", File.ReadAllText(scan));
        Task<ToolResult> RunAsync(string table) =>
            _tool.RunAsync(["optimize", _joint, "--gaps", table, .. Quick, "--run-id", "r", "--json"]);

        Assert.Equal((await RunAsync(scan)).Json.Text("headHash"), (await RunAsync(copy)).Json.Text("headHash"));
        (await RunAsync(Scan("x,y,Gap", x => $"{x},0,0.8"))).Refused("another model");
    }

    [Fact]
    public async Task Gaps_MeasuredWithTheTemplateInPlace_AreWarnedOf()
    {
        const string Template = "H011,H035,H056";
        await _tool.JsonAsync("solve", Repository.Wing, "--layout", Template, "--out", _tool.Files["field.csv"]);
        IEnumerable<string[]> rows = File.ReadLines(_tool.Files["field.csv"]).Skip(1).Select(line => line.Split(','));
        string fastened = _tool.Files.Write(
            "after.csv", "node,Gap (mm)\n" + string.Concat(rows.Select(row => $"{row[2]},{row[3]}\n")));
        object[] request =
            ["optimize", Repository.Wing, "--required", Template, "--fasteners", 4, "--method", "greedy"];

        Assert.Empty(Warnings(await _tool.JsonAsync(request)));
        Assert.Contains(Warnings(await _tool.JsonAsync([.. request, "--gaps", fastened])), SaysClosed);
        Assert.Contains(
            Warnings(await _tool.JsonAsync("solve", Repository.Wing, "--gaps", fastened, "--layout", Template)),
            SaysClosed);
    }

    [Fact]
    public async Task FasteningEveryHoleThatIsToBeDrilled_IsNoPass()
    {
        object[] drill = ["--objective", "drilling-gap", "--drill-thrust", 30_000, "--tolerance", 0.001];
        string all = string.Join(',', Enumerable.Range(0, 10).Select(TestJoint.HoleId));

        JsonElement run = await _tool.JsonAsync(["optimize", _joint, "--min-fasteners", .. drill, "--run-id", "r"]);
        JsonElement solved = await _tool.JsonAsync(["solve", _joint, "--layout", all, .. drill]);
        JsonElement listed =
            await _tool.JsonAsync(["solve", _joint, "--layouts", _tool.Files.Write("l", all), .. drill]);

        Assert.All([run, solved, await _tool.JsonAsync("verify", "r")], result =>
            Assert.Equal(("FAIL", "nothing-to-drill"),
                (result.Text("verdict"), result.GetProperty("assessment").Text("cause"))));
        Assert.Equal("FAIL", listed.Items("results")[0].Text("verdict"));
        Assert.Equal(
            (false, false, "not-found"), (run.Flag("meetsTarget"), run.Flag("provenOptimal"), run.Text("outcome")));
    }

    /// <summary>The plates are clamped along x = 0 and x = 400, and the gap tapers to 0 toward both.</summary>
    [Fact]
    public async Task Noise_BesideTheClamps_IsNoInterference()
    {
        string joint = _tool.Files.Write("clamped.json", """
            {"parts": [{"plate": {"x": [0, 400], "y": [0, 100], "thickness": 4,
                                  "material": {"young": 70000, "poisson": 0.3},
                                  "supports": {"xMin": "clamped", "xMax": "clamped"}}},
                       {"rigid": true}],
             "nodes": {"grid": {"x": [2, 10, 50, 100, 150, 200, 250, 300, 350, 390, 398], "y": [0, 50, 100]}},
             "holes": {"grid": {"x": 200, "y": 50}}, "gaps": 0.3, "fastenerForce": 250}
            """);
        var random = new Random(1);
        string Row(double x) => $"{x},{100 * random.NextDouble()},"
            + $"{0.4 * Math.Pow(Math.Sin(Math.PI * x / 400), 2) + Normal.Sample(random, 0, 0.02)}\n";
        string scan =
            _tool.Files.Write("scan.csv", "x,y,gap\n" + string.Concat(Enumerable.Range(0, 401).Select(x => Row(x))));

        JsonElement solved = await _tool.JsonAsync("solve", joint, "--gaps", scan, "--layout", "H001");

        Assert.InRange(solved.Number("maxContactForce"), 0, 250);
        JsonElement dropped = solved.GetProperty("gaps").Items("measurements")[0].Items("dropped").Single();
        Assert.StartsWith("interferences within the noise", dropped.Text("reason"));
    }

    private static bool SaysClosed(string warning) => warning.Contains("look closed at the holes");

    private static string Repeat(string text, int count) => string.Concat(Enumerable.Repeat(text, count));

    private static string[] Warnings(JsonElement result) => result.GetProperty("assessment").Texts("warnings");

    private string Scan(string header, Func<int, string> row) =>
        _tool.Files.Write(
            "scan.csv", string.Join('\n', Enumerable.Range(0, 40).Select(at => row(25 * at)).Prepend(header)));
}
