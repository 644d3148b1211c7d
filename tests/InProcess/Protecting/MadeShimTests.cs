using System.Net;
using System.Text.Json;
using FixtureMesh.Tests.InProcess.Pairwise;

namespace FixtureMesh.Tests.InProcess.Protecting;

/// <summary>Shims that are given back as they were made.</summary>
public sealed class MadeShimTests : IDisposable
{
    private readonly Tool _tool = new();

    public void Dispose() => _tool.Dispose();

    [Fact]
    public async Task Table_GivenBackWithOtherThicknesses_SolvesAsTheOracleDoes()
    {
        var strip = new StripJoint("partial", isElastic: false, samples: 2);
        object[] solve = ["solve", strip.WriteTo(_tool.Files), "--layout", "H2,H7", "--tolerance", 0.55];
        JsonElement planned =
            await _tool.JsonAsync([.. solve, "--check-force", 100, "--shim-table", _tool.Files["a.csv"]]);
        string[] lines = File.ReadAllLines(_tool.Files["a.csv"]);
        static string Peeled(string line) =>
            string.Join(',', line.Split(',').Select((cell, at) => at == 9 ? $"{double.Parse(cell) / 10}" : cell));
        File.WriteAllLines(_tool.Files["thin.csv"], [lines[0], .. lines[1..].Select(Peeled)]);

        JsonElement asPlanned = await _tool.JsonAsync([.. solve, "--made-shims", _tool.Files["a.csv"]]);
        JsonElement thin = await _tool.JsonAsync([.. solve, "--made-shims", _tool.Files["thin.csv"]]);

        double[][] shims = strip.ForOracle().ShimsFor([1, 6], 100, 0.55);
        var oracle =
            new ShopOracle(strip.ForOracle().With([.. shims.Select(own => Array.ConvertAll(own, shim => shim / 10))]));
        Assert.Equal(planned.Number("maxGap"), asPlanned.Number("maxGap"), 1e-4);
        Assert.Equal(
            Enumerable.Range(0, 2).Max(at => oracle.States([1, 6], at)[0].Gaps.Max()), thin.Number("maxGap"), 1e-5);
        Assert.Equal(("PASS", "FAIL"), (asPlanned.Text("verdict"), thin.Text("verdict")));
        Assert.Contains(
            $"with shims as made at {lines.Length - 1} points", thin.GetProperty("assessment").Text("gaps"));
        Assert.Contains(asPlanned.GetProperty("assessment").Texts("warnings"), text =>
            text.Contains("only with the shims"));
        JsonElement again =
            await _tool.JsonAsync([.. solve, "--made-shims", _tool.Files["a.csv"], "--check-force", 400]);
        Assert.Empty(again.Items("shims").SelectMany(aircraft => aircraft.Items("pieces")));
        (await _tool.RunAsync([.. solve, "--made-shims", _tool.Files["a.csv"], "--shim-table", _tool.Files["a.csv"]]))
            .Refused("an input of this command");
    }

    [Fact]
    public async Task Joint_WithMadeShims_IsPlannedAndInspectedAsOneWithSmallerGaps_UntilItGetsNewGaps()
    {
        string smaller = new LapJoint { Gaps = [0.3] }.WriteTo(_tool.Files, "smaller"), lap =
            new LapJoint().WriteTo(_tool.Files);
        string table = _tool.Files.Write(
            "made.csv", File.ReadAllText(_tool.Files["smaller/gaps.csv"]).Replace("MSN 1", "thickness"));
        string shimmed = (await _tool.JsonAsync("check", lap, "--made-shims", table)).Text("modelId")!;
        string readings = _tool.Files.Write("readings.csv", "hole,gap\nH004,0.05\n");
        async Task<string[]> WorkAsync(string joint, string run)
        {
            JsonElement plan = await _tool.JsonAsync(
                "plan", joint, "--pilots", "H001,H008", "--drill-thrust", 20, "--tolerance", 0.15);
            await _tool.JsonAsync("optimize", joint, "--fasteners", 2, "--required", "H001,H007", "--run-id", run);
            JsonElement inspected = await _tool.JsonAsync("inspect", run, "--readings", readings);
            return
            [
                .. plan.Items("plan").Select(step => $"{step.Text("action")} {step.Text("hole")}"),
                $"{inspected.Items("readings")[0].Number("predicted"):F6}",
            ];
        }

        string[] expected = await WorkAsync(smaller, "a");

        Assert.Equal(expected, await WorkAsync(shimmed, "b"));
        Assert.NotEqual(expected, await WorkAsync(lap, "c"));
        await _tool.JsonAsync("export", "b", "--out", _tool.Files["b.archive"]);
        Assert.True((await Tool.RunPlainAsync("verify", _tool.Files["b.archive"], "--json")).Json.Flag("valid"));
        JsonElement next =
            await _tool.JsonAsync("solve", shimmed, "--layout", "", "--gaps", _tool.Files["lap/gaps.csv"]);
        Assert.Equal(0.78, next.Number("maxGap"), 1e-9);
    }

    [Theory]
    [InlineData("node,thickness,aircraft\n99,0.2,MSN 1", "no node '99'")]
    [InlineData("node,thickness,aircraft\n1,-0.2,MSN 1", "from 0 to 100 mm")]
    [InlineData("node,thickness,aircraft\n1,0.2,MSN 1\n1,0.3,MSN 1", "already")]
    [InlineData("node,thickness,aircraft\n1,0.2,MSN 1\n1,0.2,MSN 7", "this shim is for 'MSN 7'")]
    [InlineData("piece,thickness\nS1,0.2", "one for each node")]
    [InlineData("node,thickness\n1,0.2", "add a column 'aircraft'")]
    [InlineData("node,thickness,actual,aircraft\n1,0.2,0.1,MSN 1", "may hold thicknesses too")]
    [InlineData("node,thickness,aircraft,upperPart\n1,0.2,MSN 1,strap", "skin and strap")]
    public async Task Table_ThatCannotBeUsed_IsRefusedWithItsCause(string table, string cause)
    {
        string lap = new LapJoint { Gaps = [0.6, 0.5] }.WriteTo(_tool.Files);

        ToolResult result = await _tool.RunAsync("check", lap, "--made-shims", _tool.Files.Write("made.csv", table));

        result.Refused("made.csv", cause);
    }

    [Fact]
    public async Task Upload_OfATableInInches_StoresAModelWithThoseShims()
    {
        await using ServedMesh mesh = await ServedMesh.StartAsync();
        string model = await mesh.StoreAsync(TestJoint.Random(1));
        async Task<HttpResponseMessage> SendAsync(string table)
        {
            using var form = new MultipartFormDataContent { { new StringContent(table), "shims", "made.csv" } };
            return await mesh.Http.PostAsync($"/v1/models/{model}/shim-table", form);
        }

        JsonElement stored = await (await SendAsync("Node;Thickness (in)\n3;0,01\n")).JsonAsync();

        V1.Joint joint = (await mesh.Client.Models.GetModelAsync(new() { ModelId = stored.Text("modelId") })).Joint;
        Assert.Equal((2, 0.254), (joint.MadeShims[0].Nodes.Single(), joint.MadeShims[0].Thicknesses.Single()));
        Assert.Equal(HttpStatusCode.BadRequest, (await SendAsync("node,thickness\nx,1\n")).StatusCode);
    }
}
