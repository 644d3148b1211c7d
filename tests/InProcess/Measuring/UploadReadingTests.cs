using System.Text.Json;
using ClosedXML.Excel;
using FixtureMesh.V1;

namespace FixtureMesh.Tests.InProcess.Measuring;

/// <summary>An upload says what was understood, and the user can correct it there as with the tool's flags.</summary>
public sealed class UploadReadingTests : IAsyncLifetime
{
    private static readonly double[] Xs = [.. TestJoint.Random(1).ToUpload().Joint.Nodes.Select(node => node.X)];

    private readonly Scratch _files = new();
    private ServedMesh _mesh = null!;
    private string _model = "";

    /// <summary>The joint is one row of 40 nodes, from x = 0 to 975 mm.</summary>
    public async ValueTask InitializeAsync()
    {
        _mesh = await ServedMesh.StartAsync();
        _model = await _mesh.StoreAsync(TestJoint.Random(1));
    }

    public async ValueTask DisposeAsync()
    {
        await _mesh.DisposeAsync();
        _files.Dispose();
    }

    [Fact]
    public async Task Workbook_WithTwoSheets_OffersThem_AndATrialStoresNoModel()
    {
        using var book = new XLWorkbook();
        foreach ((string sheet, double gap) in new[] { ("Left", 0.5), ("Right", 0.9) })
        {
            IEnumerable<object[]> rows = Enumerable.Range(0, 11).Select(at => new object[] { 100 * at, 0, gap });
            book.AddWorksheet(sheet).Cell("A1").InsertData(rows.Prepend(["x", "y", "Gap (mm)"]));
        }

        book.SaveAs(_files["scan.xlsx"]);

        JsonElement refused = await PostAsync("scan.xlsx", "validateOnly=true");
        JsonElement table = (await PostAsync("scan.xlsx", "validateOnly=true&gapSheet=Right")).Items("tables")[0];

        Assert.Contains("as Sheet on the page", refused.Text("message"));
        Assert.Equal(["Left", "Right"], refused.Items("tables")[0].Texts("sheets"));
        Assert.Equal(["x", "y", "gap"], table.Items("columns").Select(column => column.Text("use")));
        Assert.All(table.Items("gaps"), gap => Assert.Equal(0.9, gap.GetDouble(), 1e-9));
        Assert.Equal(Xs.Select(x => Math.Min(x % 100, 100 - x % 100)), Numbers(table, "distances"));
        Assert.Contains("2 to 12, with 11 points", $"{table}");
        Assert.Single((await _mesh.Client.Models.ListModelsAsync(new())).Models);
    }

    /// <summary>Each table holds a gap of 0.5 mm at x = 0, which grows to 1 mm at x = 1,000 mm.</summary>
    [Theory]
    [InlineData("Station,Butt,Gap", "{x},0,{gap}", "readAs=x=Station&readAs=y=Butt")]
    [InlineData("Node,x,y,Gap", "P{x},{x},0,{gap}", "readAs=ignored=Node")]
    [InlineData("", "{x};0;{gap}", "headings=x,y,gap")]
    [InlineData("x,y,Gap", "{metres},0,{gap}", "coordinateUnit=m&gapUnit=mm")]
    [InlineData("x,y,Gap\n0,0,none yet", "{x},0,{gap}", "gapRows=3-")]
    public async Task Table_ThatIsRefused_ShowsItsColumns_AndIsReadOnceTheUserHasSaidHow(
        string header, string row, string options)
    {
        string RowAt(int x) =>
            row.Replace("{x}", $"{x}").Replace("{metres}", $"{x / 1e3}").Replace("{gap}", $"{0.5 + x / 2e3}");
        IEnumerable<string> rows = Enumerable.Range(0, 11).Select(at => RowAt(100 * at));
        _files.Write("scan.csv", string.Join('\n', rows.Prepend(header)));
        IEnumerable<string> flags = options.Split('&').Select(option => option.Split('=', 2))
            .SelectMany(option => new[] { "--" + JsonNamingPolicy.KebabCaseLower.ConvertName(option[0]), option[1] });

        JsonElement refused = await PostAsync("scan.csv", "validateOnly=true");
        JsonElement tried = await PostAsync("scan.csv", $"validateOnly=true&{options}");
        JsonElement stored = await PostAsync("scan.csv", options);

        Assert.Equal(3, refused.Number("code"));
        Assert.Equal(row.Split(',', ';').Length, refused.Items("tables")[0].Items("columns").Length);
        Assert.Equal(header != "", refused.Items("tables")[0].Flag("hasHeader"));
        Close.Within(1e-6, [.. Xs.Select(x => 0.5 + x / 2e3)], Numbers(tried.Items("tables")[0], "gaps"));
        Assert.Equal(options.Contains("gapRows"), stored.Texts("warnings").Any(text => text.Contains("rows 3 to 13")));
        ToolResult byTool = await Tool.RunPlainAsync(
            ["check", _model, "--gaps", _files["scan.csv"], .. flags, "--server", _mesh.Address, "--json"]);
        Assert.Equal(byTool.Json.Text("modelId"), stored.Text("modelId"));
    }

    /// <summary>The first table takes rows 1 to 13. The second has a gap of 0.508 mm, unless it is refused.</summary>
    [Theory]
    [InlineData("Serial: MSN 62\nx,y,Gap (mm)", "0.508", "MSN 62")]
    [InlineData("# Serial: MSN 62\nx,y,Gap [in]", "0.02", "MSN 62")]
    [InlineData("\nx,y,Flush,Gap", "0.1,0.508", "Gap")]
    [InlineData("\nSerial,62", "0.508", null)]
    [InlineData("\n# units: inch", "0.02", null)]
    public async Task Rows_OfASecondTable_AreReadUnderItsOwnTitlesAndHeadings(string top, string gap, string? aircraft)
    {
        string RowsOf(string cells) => string.Concat(Enumerable.Range(0, 11).Select(at => $"{100 * at},0,{cells}\n"));
        _files.Write("scan.csv", $"Serial: MSN 61\nx,y,Gap (mm)\n{RowsOf("0.9")}{top}\n{RowsOf(gap)}");

        JsonElement first = await PostAsync("scan.csv", "validateOnly=true&gapRows=3-13");

        Assert.Equal(["MSN 61"], first.Texts("samples"));
        Assert.Equal(0.9, Numbers(first.Items("tables")[0], "gaps").Max(), 1e-9);
        foreach (string rows in new[] { "16-", "14-" })
        {
            JsonElement second = await PostAsync("scan.csv", $"validateOnly=true&gapRows={rows}");
            if (aircraft is null)
            {
                Assert.Contains("line 15: another table seems to begin here", second.Text("message"));
                continue;
            }

            Assert.Equal([aircraft], second.Texts("samples"));
            Assert.Equal(0.508, Numbers(second.Items("tables")[0], "gaps").Max(), 1e-9);
        }
    }

    [Fact]
    public async Task Table_OfHalfTheJoint_IsRefusedWithTheDistanceAtEachNode()
    {
        _files.Write("scan.csv", "x,y,Gap\n0,0,0.5\n50,0,0.6\n100,0,0.7\n150,0,0.7\n200,0,0.6");

        JsonElement refused = await PostAsync("scan.csv", "validateOnly=true");

        Assert.Contains("too little", refused.Text("message"));
        Assert.Equal(775, Numbers(refused.Items("tables")[0], "distances").Max(), 1e-9);
    }

    [Fact]
    public async Task Heading_OfOneOfTwoTables_IsSaidOfThatTableAlone()
    {
        _model = await _mesh.StoreAsync(TestJoint.Random(1, parts: 3));
        _files.Write("a.csv", "x,y,Gap\n0,0,0.5\n500,0,0.6\n1000,0,0.7");
        _files.Write("b.csv", "Station,y,Required Gap,Actual\n0,0,0.2,0.8\n500,0,0.2,0.9\n1000,0,0.2,0.8");

        JsonElement tried = await PostAsync("a.csv b.csv", "validateOnly=true&readAs=x=Station&gapColumn=Actual");
        JsonElement refused = await PostAsync("a.csv b.csv", "readAs=x=Station&gapColumn=Actuel");

        Assert.Equal([0.7, 0.9], tried.Items("tables").Select(table => Math.Round(Numbers(table, "gaps").Max(), 1)));
        Assert.Contains("there is no column 'Actuel'", refused.Text("message"));
    }

    [Theory]
    [InlineData("gapRows=9-2", "gapRows")]
    [InlineData("gapSheet=a&gapSheet=b", "gapSheet")]
    [InlineData("readAs=width=a", "readAs")]
    [InlineData("readAs=x=a&readAs=x=b", "readAs")]
    [InlineData("decimalMark=-", "decimalMark")]
    [InlineData("validateOnly=perhaps", "validateOnly")]
    public async Task Option_ThatCannotBeUsed_IsRefusedByName(string options, string name)
    {
        _files.Write("scan.csv", "x,y,Gap");

        Assert.StartsWith($"{name}: ", (await PostAsync("scan.csv", options)).Text("message"));
    }

    [Fact]
    public async Task StoredGaps_AreListedWithTheirFileAndTime_AndTheirRunIsFoundByAircraftOrLabel()
    {
        _files.Write("scan.csv", "x,y,Gap\n0,0,0.5\n500,0,0.6\n1000,0,0.7");
        DateTime before = DateTime.UtcNow.AddSeconds(-2);
        string unnamed = (await PostAsync("scan.csv", "")).Text("modelId")!;
        string named = (await PostAsync("scan.csv", "name=MSN-77")).Text("modelId")!;
        await _mesh.Client.RunAsync(new() { ModelId = named, Fasteners = 1, Labels = { ["side"] = "left" } }, "a");
        await _mesh.Client.RunAsync(new() { ModelId = unnamed, Fasteners = 1, Labels = { ["part"] = "left" } }, "b");

        var listed = (await _mesh.Client.Models.ListModelsAsync(new())).Models.ToDictionary(model => model.ModelId);

        Assert.Equal((true, false), (listed[unnamed].IsUnnamed, listed[named].IsUnnamed));
        Assert.Equal(["scan.csv"], listed[unnamed].GapSources);
        Assert.InRange(listed[unnamed].StoreTime.ToDateTime(), before, DateTime.UtcNow);
        foreach (string query in new[] { "msn-77", "side=left" })
        {
            ListRunsResponse found = await _mesh.Client.Runs.ListRunsAsync(new() { Query = query });
            Assert.Equal(["a"], found.Runs.Select(run => run.RunId));
        }
    }

    private static double[] Numbers(JsonElement json, string name) =>
        Array.ConvertAll(json.Items(name), number => number.GetDouble());

    private async Task<JsonElement> PostAsync(string names, string options)
    {
        using MultipartFormDataContent form = [];
        foreach (string name in names.Split(' '))
            form.Add(new ByteArrayContent(File.ReadAllBytes(_files[name])), "gaps", name);
        return await (await _mesh.Http.PostAsync($"/v1/models/{_model}/measurements?{options}", form)).JsonAsync();
    }
}
