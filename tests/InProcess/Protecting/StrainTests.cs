using System.Text.Json;
using FixtureMesh.V1;

namespace FixtureMesh.Tests.InProcess.Protecting;

/// <summary>Strain and pressure, and the limits on them. CalculixStrainTests holds the figures to CalculiX.</summary>
public sealed class StrainTests : IDisposable
{
    private readonly Tool _tool = new();

    private string Lap => new LapJoint().WriteTo(_tool.Files);

    public void Dispose() => _tool.Dispose();

    [Fact]
    public async Task Strain_OfACantileverThatIsPulledAlongItsTip_IsThatOfABeam()
    {
        // 20 N along the tip, with no Poisson's ratio, and too weak to close the gap.
        string joint = _tool.Files.Write("beam.json", """
            {"parts": [{"name": "skin", "loads": [{"at": [0, 200], "force": 5}, {"at": [50, 200], "force": 5}],
                "plate": {"x": [0, 50], "y": [0, 200], "thickness": 4, "material": {"young": 70000, "poisson": 0},
                  "elementSize": 25, "supports": {"yMin": "clamped"}}}, {"name": "frame", "rigid": true}],
             "nodes": {"grid": {"x": [0, 25, 50], "y": [175, 200]}}, "holes": {"grid": {"x": [25], "y": [200]}},
             "gaps": [20], "fastenerForce": 10}
            """);

        JsonElement skin = (await _tool.JsonAsync("solve", joint, "--layout", "H001", "--strain")).Items("strains")[0];

        double stress = 6 * 20 * (200 - 12.5) / (50 * 4 * 4);
        Assert.Equal(1e6 * stress / 70000, skin.Number("maxStrain"), 0.01);
        Assert.Equal(stress, skin.Number("maxStress"), 0.001);
        Assert.Equal(12.5, skin.Number("y"));
    }

    [Fact]
    public async Task Strain_OfNastranShells_ComesFromTheTurnsOfTheirGrids()
    {
        // Two beams side by side, with the stiffness of a strip that is 20 mm wide and 2 mm thick.
        const double Rigidity = 70000.0 * 10 * 8 / 12, Step = 25;
        double[,] beam = { { 12, -6, -12, -6 }, { -6, 4, 6, 2 }, { -12, 6, 12, 6 }, { -6, 2, 6, 4 } };
        Dictionary<(int, int, int, int), double> terms = [];
        foreach ((int first, int row, int column) in
            from first in Enumerable.Range(1, 8)
            from row in Enumerable.Range(0, 4)
            from column in Enumerable.Range(0, 4)
            select (first, row, column))
        {
            var key = (first + row / 2 * 2, 3 + row % 2 * 2, first + column / 2 * 2, 3 + column % 2 * 2);
            terms[key] = terms.GetValueOrDefault(key)
                + beam[row, column] * Rigidity * Math.Pow(Step, row % 2 + column % 2 - 3);
        }

        foreach ((int grid, int axis) in Enumerable.Range(1, 10)
            .SelectMany(grid => new[] { (grid, 1), (grid, 2), (grid, 4) }))
            terms[(grid, axis, grid, axis)] = 1e6;
        _tool.Files.Write("k.mtx", string.Concat(terms
            .Where(term => (term.Key.Item1, term.Key.Item2).CompareTo((term.Key.Item3, term.Key.Item4)) >= 0)
            .Select(term =>
                $"{term.Key.Item1},{term.Key.Item2},{term.Key.Item3},{term.Key.Item4},{term.Value:E12}\n")));
        _tool.Files.Write("strip.bdf", string.Join('\n',
        [
            "BEGIN BULK", "PSHELL,1,1,2.,1", "MAT1,1,70000.,,0.", "SPC1,1,12345,1,2",
            .. Enumerable.Range(0, 10).Select(at => $"GRID,{at + 1},,{at / 2 * 25}.,{at % 2 * 20}.,0."),
            .. Enumerable.Range(0, 4)
                .Select(at => $"CQUAD4,{at + 1},1,{2 * at + 1},{2 * at + 3},{2 * at + 4},{2 * at + 2}"),
        ]) + "\n");
        _tool.Files.Write("holes.csv", "id,node\nA,9\nB,10\n");
        string joint = _tool.Files.Write("strip.json", """
            {"parts": [{"name": "strip", "stiffness": "k.mtx", "grids": "strip.bdf", "normal": "z",
                        "supports": [{"nodes": [1, 2], "components": "12345"}]},
                       {"name": "frame", "rigid": true}],
             "nodes": {"file": "strip.bdf", "ids": [7, 8, 9, 10]}, "holes": "holes.csv", "gaps": [20],
                 "fastenerForce": 3}
            """);

        JsonElement strip = (await _tool.JsonAsync("solve", joint, "--layout", "A,B", "--strain")).Items("strains")[0];

        Assert.Equal(1e6 * 3 * (100 - 12.5) / Rigidity, strip.Number("maxStrain"), 0.01);
        Assert.Equal(0.07 * strip.Number("maxStrain"), strip.Number("maxStress"), 1e-6);
        Assert.Equal(1, strip.Number("element"));
    }

    [Theory]
    [InlineData("--max-strain", true)]
    [InlineData("--max-pressure", true)]
    [InlineData("--tolerance", false)]
    public async Task ListOfLayouts_UnderALimit_SaysThatItsStepsAreNotChecked(string option, bool isWarned)
    {
        string list = _tool.Files.Write("one.txt", LapJoint.HoleId(3));

        JsonElement solved = await _tool.JsonAsync("solve", Lap, "--layouts", list, option, 9);

        Assert.Equal(isWarned, solved.GetProperty("warnings").ToString().Contains("with all fasteners tight"));
    }

    [Theory]
    [InlineData("maxStrain", "--max-strain")]
    [InlineData("maxPressure", "--max-pressure")]
    public async Task Search_UnderALimit_FindsTheBestOfTheLayoutsThatKeepIt(string measure, string option)
    {
        IEnumerable<string> layouts =
            Oracle.Combinations(8, 3).Select(holes => string.Join(',', holes.Select(LapJoint.HoleId)));
        string list = _tool.Files.Write("all.txt", string.Join('\n', layouts));
        JsonElement[] all = (await _tool.JsonAsync("solve", Lap, "--layouts", list, "--strain")).Items("results");
        double limit = all.Select(each => each.Number(measure)).Order().ElementAt(6) * 1.0001;
        double best = all.Where(each => each.Number(measure) <= limit).Min(each => each.Number("maxGap"));

        JsonElement run = await _tool.JsonAsync("optimize", Lap, "--fasteners", 3, option, limit, "--run-id", "r");

        Assert.True(all.Min(each => each.Number("maxGap")) < best - 1e-4, "the limit must bind");
        Assert.Equal(best, run.Number("maxGap"), 1e-7);
        Assert.InRange(run.Number(measure), 0, limit);
        Assert.True((await _tool.JsonAsync("verify", "r", "--full")).Flag("valid"));
    }

    [Fact]
    public async Task Search_ThatWatchesFewFaces_DecidesAsOneThatReadsThemAll()
    {
        List<Run> runs = [];
        foreach (int megabytes in new[] { 48, 0 })
        {
            await using TestMesh mesh = await TestMesh.StartAsync(null, ("DENSE_STRAIN_MB", megabytes));
            string model = await new LapJoint { Gaps = [0.6, 0.5] }.StoreAsync(mesh, _tool.Files);
            var spec = new RunSpec { ModelId = model, Fasteners = 4, Method = "local-variations" };
            Run free = await mesh.Client.RunAsync(new(spec) { Criterion = new() { Strain = true } });
            var limited = new Criterion { MaxStrain = Math.Round(0.97 * free.Measures.MaxStrain) };
            runs.Add(await mesh.Client.RunAsync(new(spec) { Criterion = limited }));
            Assert.NotEqual(free.Layout, runs[^1].Layout);
            Assert.True((await mesh.Client.VerifyAsync(runs[^1].RunId, full: true)).Valid);
        }

        Assert.Equal(runs[0].Layout, runs[1].Layout);
        Assert.Equal(runs[0].Measures.MaxStrain, runs[1].Measures.MaxStrain, 1e-6);
    }

    [Fact]
    public async Task Limit_OfOnePart_TakesThePlaceOfTheGeneralOne_FromAnOptionOrTheJointFile()
    {
        object[] solve = ["--layout", "H001,H008", "--tolerance", 1];
        JsonElement[] parts = (await _tool.JsonAsync(["solve", Lap, .. solve, "--strain"])).Items("strains");
        (double skin, double strap) = (parts[0].Number("maxStrain"), parts[1].Number("maxStrain"));
        string own = new LapJoint
        {
            Change = joint => joint["parts"]![1]!["maxStrain"] =
            0.99 * strap
        }.WriteTo(_tool.Files, "own");
        async Task<string?> VerdictAsync(string joint, params object[] limits) =>
            (await _tool.JsonAsync(["solve", joint, .. solve, .. limits])).Text("verdict");

        Assert.True(skin > 1.1 * strap);
        Assert.Equal("FAIL", await VerdictAsync(Lap, "--max-strain", 1.01 * strap));
        Assert.Equal(
            "PASS", await VerdictAsync(Lap, "--max-strain", 1.01 * strap, "--part-max-strain", $"skin={skin + 1}"));
        Assert.Equal("FAIL", await VerdictAsync(own));
        Assert.Equal("FAIL", await VerdictAsync(own, "--max-strain", 1e5));
        string list = _tool.Files.Write("one.txt", "H001,H008");
        JsonElement listed =
            (await _tool.JsonAsync("solve", own, "--layouts", list, "--tolerance", 1)).Items("results")[0];
        Assert.Equal("FAIL", listed.Text("verdict"));
        (await _tool.RunAsync(["solve", Lap, .. solve, "--part-max-strain", "skim=3"])).Refused("no part 'skim'");
        (await _tool.RunAsync(["solve", Lap, .. solve, "--max-strain", 0.003])).Refused("0.3% is 3000");
    }

    [Fact]
    public async Task Limit_OnAPartWithNoInside_IsRefused_AndItsStrainIsCalledUnknown()
    {
        object[] solve = ["solve", TestJoint.Random(1).WriteTo(_tool.Files), "--layout", "H1"];
        string bare = (await _tool.JsonAsync("check", Lap)).Text("modelId")!;

        JsonElement asked = await _tool.JsonAsync([.. solve, "--strain"]);

        Assert.False(asked.TryGetProperty("maxStrain", out _));
        Assert.Contains(asked.GetProperty("assessment").Texts("warnings"), warning =>
            warning.Contains("nothing of the inside"));
        (await _tool.RunAsync([.. solve, "--max-strain", 1e5])).Refused("--max-strain", "part0", "reduced matrix");
        (await _tool.RunAsync("optimize", bare, "--fasteners", 1, "--max-strain", 1e5))
            .Refused("without its parts' meshes");
    }

    [Theory]
    [InlineData(false, 0)]
    [InlineData(true, 0)]
    [InlineData(false, 300)]
    public async Task Limit_ThatOnlyAnEarlierStepExceeds_FailsTheSequence(bool isElastic, double checkForce)
    {
        var springs = new LapJoint { Change = joint => joint["fastenerStiffness"] = 20_000 };
        string lap = isElastic ? springs.WriteTo(_tool.Files) : Lap;
        object[] solve = ["solve", lap, "--tolerance", 1, "--sequence", "H008,H001,H003,H005,H007"];
        solve = checkForce > 0 ? [.. solve, "--check-force", checkForce] : solve;
        JsonElement[] steps = (await _tool.JsonAsync([.. solve, "--strain"])).Items("steps");
        (double last, double peak) = (steps[^1].Number("maxStrain"), steps.Max(step => step.Number("maxStrain")));

        JsonElement between = await _tool.JsonAsync([.. solve, "--max-strain", (last + peak) / 2]);

        Assert.True(peak > last + 1, $"{peak} against {last}");
        Assert.Equal(
            ("FAIL", "limit-exceeded"), (between.Text("verdict"), between.GetProperty("assessment").Text("cause")));
        Assert.Equal("PASS", (await _tool.JsonAsync([.. solve, "--max-strain", peak + 0.1])).Text("verdict"));
    }

    [Theory]
    [InlineData("--max-contact-force", 1)]
    [InlineData("--max-pressure", 625)]
    public async Task LimitOnContact_ThatOnlyAnEarlierStepOfConstantForcesExceeds_FailsTheSequence(
        string limit, double area)
    {
        const string Order = "H005,H006,H003";
        object[] solve = ["solve", new LapJoint { Gaps = [0.2] }.WriteTo(_tool.Files), limit];
        JsonElement[] steps =
            (await _tool.JsonAsync([.. solve, 999, "--sequence", Order])).Items("steps");
        (double last, double peak) =
            (steps[^1].Number("maxContactForce"), steps.Max(step => step.Number("maxContactForce")));
        async Task<string?> VerdictAsync(string option) =>
            (await _tool.JsonAsync([.. solve, (last + peak) / 2 / area, option, Order]))
                .Text("verdict");

        Assert.True(peak > last + 0.1, $"{peak} against {last}");
        Assert.Equal(("PASS", "FAIL"), (await VerdictAsync("--layout"), await VerdictAsync("--sequence")));
    }

    [Fact]
    public async Task Plan_UnderALimit_KeepsItAfterEveryStep()
    {
        object[] plan = ["plan", Lap, "--pilots", "H001,H004,H005,H008", "--drill-thrust", 20, "--tolerance", 0.3];
        JsonElement free = await _tool.JsonAsync([.. plan, "--strain", "--out", _tool.Files["free.csv"]]);
        double limit = 0.98 * free.Number("maxStrain");

        JsonElement judged =
            await _tool.JsonAsync([.. plan, "--max-strain", limit, "--check", _tool.Files["free.csv"]]);
        JsonElement limited = await _tool.JsonAsync([.. plan, "--max-strain", limit, "--run-id", "r"]);

        Assert.Equal(("PASS", "FAIL"), (free.Text("verdict"), judged.Text("verdict")));
        HashSet<string> inPlace = [];
        foreach (JsonElement step in limited.Items("plan").Where(step => step.Text("action") != "drill"))
        {
            _ = inPlace.Add(step.Text("hole")!) || inPlace.Remove(step.Text("hole")!);
            JsonElement state = await _tool.JsonAsync("solve", Lap, "--layout", string.Join(',', inPlace), "--strain");
            Assert.InRange(state.Number("maxStrain"), 0, limit);
        }

        Assert.NotEmpty(inPlace);
        Assert.True((await _tool.JsonAsync("verify", "r")).Flag("valid"));
    }

    [Fact]
    public async Task Pressure_IsTheContactForceOverTheNodesArea()
    {
        JsonElement solved = await _tool.JsonAsync(
            "solve", Lap, "--layout", "H001,H002,H004,H006,H007", "--max-pressure", 99, "--out", _tool.Files["a.csv"]);

        string[][] touching = [.. LapJoint.RowsOf(_tool.Files["a.csv"]).Where(row => double.Parse(row[4]) > 0)];
        static double AreaOf(string[] row) =>
            (row[7] is "0" or "300" ? 12.5 : 25) * (row[8] is "0" or "75" ? 12.5 : 25);
        double[] expected = [.. touching.Select(row => double.Parse(row[4]) / AreaOf(row))];
        Assert.Equal(expected.Max(), solved.Number("maxPressure"), 1e-9);
        Close.Within(1e-9, expected, touching.Select(row => double.Parse(row[^1])));
    }

    [Fact]
    public async Task Foot_MakesTheFiguresSettleAsTheMeshGetsFiner_WhereAPointForceDoesNot()
    {
        async Task<(double Strain, double Pressure)> PeaksAsync(double spacing, double? foot)
        {
            var lap = new LapJoint { Gaps = [0.05], Spacing = spacing, Foot = foot };
            JsonElement solved =
                await _tool.JsonAsync("solve", lap.WriteTo(_tool.Files), "--layout", "H003", "--strain");
            (double, double) peaks = (solved.Number("maxStrain"), solved.Number("maxPressure"));
            TestContext.Current.TestOutputHelper!.WriteLine($"spacing {spacing}, foot {foot}: {peaks}");
            return peaks;
        }

        List<(double Strain, double Pressure)> point = [], spread = [];
        foreach (double spacing in new[] { 25, 12.5, 6.25 })
        {
            point.Add(await PeaksAsync(spacing, foot: null));
            spread.Add(await PeaksAsync(spacing, foot: 24));
        }

        Assert.Equal(point[0], spread[0]);
        Assert.InRange(point[2].Pressure / point[1].Pressure, 3, 4.5);
        Assert.InRange(spread[2].Pressure / (300 / (Math.PI * 144)), 0.8, 1.3);
    }
}
