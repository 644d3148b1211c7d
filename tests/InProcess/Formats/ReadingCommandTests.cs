using System.Text.Json;
using FixtureMesh.Tests.Pure.Formats;
using static FixtureMesh.Tests.Pure.Formats.SmallJoint;

namespace FixtureMesh.Tests.InProcess.Formats;

/// <summary>What the tool makes of the files that the readers take.</summary>
public sealed class ReadingCommandTests : IDisposable
{
    private readonly SmallJoint _joint = new();

    public void Dispose() => _joint.Dispose();

    [Fact]
    public async Task Solve_WithAMapBesideTheMatrixOrLabelsInIt_TakesTheirOrder()
    {
        using var tool = new Tool();
        _joint.Files.Write("gaps", SmallJoint.Table("node,gap", "{id},0").Replace("\n5,0", "\n5,1"));
        async Task<double> GapAsync() =>
            (await tool.JsonAsync("solve", _joint.Write(), "--layout", "H1")).Number("maxGap");
        int[] reversed = [.. Enumerable.Range(1, 12).Reverse()];

        _joint.Files.Write("k", string.Concat(reversed.Select((id, row) => $"{row + 1} {row + 1} {1000 * id}.\n")));
        _joint.Files.Write(
            "k.mapping", "Matrix Eqn Node DOF\n" + string.Concat(reversed.Select((id, row) => $"{row + 1} {id} UZ\n")));
        double byMap = await GapAsync();
        File.Delete(_joint.Files["k.mapping"]);
        string RowOf(int id) => $"{id},{string.Join(',', reversed.Select(other => other == id ? 1000 * id : 0))}\n";
        _joint.Files.Write("k", $",{string.Join(',', reversed)}\n" + string.Concat(reversed.Select(RowOf)));

        Close.Within(1e-6, [0.8, 0.8], [byMap, await GapAsync()]);
    }

    [Fact]
    public async Task Matrix_OnThePublicFiles_GivesTheirKnownValues()
    {
        foreach (JsonElement file in JsonElement.Parse(File.ReadAllText(Repository.Shared("formats/expected.json"))).EnumerateArray().Where(file => file.Items("matrices").Length > 0))
        {
            JsonElement[] found = (await Tool.RunPlainAsync("matrix", Repository.Shared("formats/" + file.Text("file")), "--json")).Json.Items("matrices");
            Assert.All(file.Items("matrices"), known => Assert.Contains(found, matrix => matrix.Number("rows") == known.Number("rows") && matrix.Number("columns") == known.Number("columns")
                && Math.Abs(matrix.Number("frobenius") - known.Number("frobenius")) <= 1e-6 * known.Number("frobenius")));
        }
    }

    [Fact]
    public async Task Check_OfAScan_SaysWhatItUsedIgnoredAndDropped()
    {
        using var tool = new Tool();
        _joint.Files.Write("gaps", Table("Units: inch\nX,Y,Nx,Gap", "{x!},{y!},0,{gap!}") + "1,1,0,NaN\nMean,,,0.02");

        JsonElement table = (await tool.JsonAsync("check", _joint.Write())).Items("tables")[^1];

        Assert.Equal(["x", "y", "ignored", "gap"], table.Items("columns").Select(column => column.Text("use")));
        Assert.Equal(
            ("inch", "the title"),
            (table.Items("columns")[3].Text("unit"), table.Items("columns")[3].Text("unitSource")));
        Assert.Equal(
            [("summary rows", 1), ("missing values", 1)],
            table.Items("dropped").Select(row => (row.Text("reason")!, row.Number("count"))));
        Assert.Contains("gap: 'Gap', in inch by the title", (await tool.RunAsync("check", _joint.Write())).Out);
    }

    [Fact]
    public async Task Layouts_WithCommentsOrNothingElse_AreReadOrCalledEmpty()
    {
        using var tool = new Tool();
        string list = _joint.Files.Write("layouts", "# night shift, rev 2\n\nH1,H2 # both\n// H1\nH2\n");

        JsonElement[] results = (await tool.JsonAsync("solve", _joint.Write(), "--layouts", list)).Items("results");

        Assert.Equal([2, 1], results.Select(result => result.Texts().Length));
        (await tool.RunAsync("solve", _joint.Write(), "--layouts", _joint.Files.Write("layouts", "# none\n")))
            .Refused("empty");
    }

    [Fact]
    public async Task Inputs_OfTheSharedCases_GiveTheirRightValuesOrTheirRefusals()
    {
        using var tool = new Tool();
        foreach (string folder in Directory.GetDirectories(Repository.Shared("inputs")))
        {
            JsonElement known = JsonElement.Parse(File.ReadAllText(Path.Combine(folder, "case.json")));
            string[] words = known.Texts("args");
            object[] line = [words[0], Path.Combine(folder, words[1]), .. words[2..], "--json"];
            ToolResult result = await (words[0] == "matrix" ? Tool.RunPlainAsync(line) : tool.RunAsync(line));
            if (result.Code == 2 && known.TryGetProperty("orRefuse", out JsonElement word))
            {
                Assert.Contains(word.GetString()!, result.Error);
                continue;
            }

            JsonElement found = words[0] == "matrix" ? result.Json.Items("matrices")[0] : result.Json;
            JsonProperty expected = known.GetProperty("expect").EnumerateObject().First();
            double slack = known.TryGetProperty("tolerance", out JsonElement given) ? given.GetDouble() : 1e-5;
            if (expected.Name == "samples")
                Assert.Equal(known.GetProperty("expect").Texts("samples"), found.Texts("samples"));
            else
                Assert.Equal(expected.Value.GetDouble(), found.Number(expected.Name), slack);
        }
    }
}
