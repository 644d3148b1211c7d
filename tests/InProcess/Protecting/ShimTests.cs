using System.Text.Json;
using CsCheck;
using FixtureMesh.Tests.InProcess.Pairwise;
using FixtureMesh.V1;

namespace FixtureMesh.Tests.InProcess.Protecting;

/// <summary>Shims from a check force, against the independent solver.</summary>
public sealed class ShimTests : IDisposable
{
    private readonly Tool _tool = new();

    public void Dispose() => _tool.Dispose();

    [Fact]
    public async Task Shims_OfAnyLayout_AreTheOraclesGapsUnderTheCheckForce()
    {
        TestMesh mesh = await SharedMesh.GetAsync();
        await Gen.Select(Gen.Int[1, 999], Gen.Int[2, 3], Gen.Bool, Gen.Double[5, 150], Gen.Int[0, 4])
            .ForAllAsync(20, async drawn =>
        {
            (int seed, int parts, bool isElastic, double force, int count) = drawn;
            TestJoint joint = TestJoint.Random(seed, nodes: 24, holes: 6, parts, samples: 3);
            joint = isElastic ? joint.Elastic() : joint;
            int[] holes = [.. Enumerable.Range(0, count).Select(step => (seed + 5 * step) % 6)];
            double[][] expected = OracleJoint.Of(joint).ShimsFor(holes, force, tolerance: 0.5);
            var shimmed = new ShopOracle(OracleJoint.Of(joint).With(expected));
            (string model, var criterion) =
                (await mesh.StoreAsync(joint), new Criterion { Tolerance = 0.5, CheckForce = force });

            Measures measures = (await mesh.Client.Judge.JudgeLayoutAsync(
                new() { ModelId = model, Criterion = criterion, Layout = { holes.Select(TestJoint.HoleId) } }))
                    .Measures;
            using var call = mesh.Client.Solver.FindShims(
                new() { ModelId = model, Criterion = criterion, Layout = new() { Holes = { holes } } });

            Assert.Equal(
                Enumerable.Range(0, 3).Max(at => shimmed.States(holes, at)[^1].Gaps.Max()), measures.MaxGap, 1e-7);
            Assert.Equal(
                expected.SelectMany(own => own).Average(shim => shim > 0 ? 1.0 : 0), measures.ShimShare, 1e-12);
            Assert.Equal(expected.Average(own => own.Max() > 0 ? 1.0 : 0), measures.ShimRate, 1e-12);
            foreach (double[] own in expected)
            {
                Assert.True(await call.ResponseStream.MoveNext(CancellationToken.None));
                double[] found = new double[own.Length];
                foreach (ShimPiece piece in call.ResponseStream.Current.Shims.Pieces)
                    piece.Nodes.Zip(piece.Thicknesses).ToList()
                        .ForEach(at => found[24 * piece.InterfaceIndex + at.First] += at.Second);
                Close.Within(1e-7, own, found);
            }
        });
    }

    [Fact]
    public async Task ListOfLayouts_ThatPassesOnlyWithShims_SaysSo()
    {
        string joint = new LapJoint().WriteTo(_tool.Files), list = _tool.Files.Write("one.txt", LapJoint.HoleId(3));
        Task<JsonElement> SolveAsync(double tolerance) =>
            _tool.JsonAsync("solve", joint, "--layouts", list, "--check-force", 1, "--tolerance", tolerance);

        (JsonElement shimmed, JsonElement bare) = (await SolveAsync(0.05), await SolveAsync(9));

        Assert.True(shimmed.Items("results")[0].Number("shimShare") > 0);
        Assert.Contains("only with the shims in place", shimmed.GetProperty("warnings").ToString());
        Assert.DoesNotContain("shims", bare.GetProperty("warnings").ToString());
    }

    [Theory]
    [InlineData(2)]
    [InlineData(5)]
    [InlineData(8)]
    [InlineData(11)]
    [InlineData(14)]
    public async Task Search_ChoosesHolesAndACheckForce_NoWorseThanAnExhaustiveOne(int seed)
    {
        const double Tolerance = 0.4, PullUp = 1.5;
        TestJoint joint = TestJoint.Random(seed, nodes: 28, holes: 7);
        OracleJoint oracle = OracleJoint.Of(joint);
        double PullUpOf(int[] holes, double force)
        {
            double[] along = [.. holes.Select(hole => joint.Shape.X[joint.Shape.HoleNodes[hole]])];
            return along.Max(from => along.Count(x => x >= from && x < from + 300)) * force / 300;
        }

        double ShareOf(int[] holes, double force)
        {
            double[][] shims = oracle.ShimsFor(holes, force, Tolerance);
            bool closes = new ShopOracle(oracle.With(shims)).States(holes, 0)[0].Gaps.Max() <= Tolerance + 1e-8;
            return closes && PullUpOf(holes, force) <= PullUp ? shims[0].Average(shim => shim > 0 ? 1.0 : 0) : 2;
        }

        double[] forces = [50, 100, 150, 225, 300, 450];
        double best = Oracle.Combinations(7, 3).Min(holes => forces.Min(force => ShareOf(holes, force)));

        JsonElement run = await _tool.JsonAsync(
            "optimize", joint.WriteTo(_tool.Files), "--fasteners", 3, "--shims", "--tolerance", Tolerance,
            "--max-pull-up", PullUp, "--run-id", "r");

        int[] chosen = Array.ConvertAll(run.Texts(), StripJoint.HoleIndex);
        Assert.Equal("PASS", run.Text("verdict"));
        Assert.Equal(ShareOf(chosen, run.Number("checkForce")), run.Number("shimShare"), 1e-12);
        Assert.Equal(PullUpOf(chosen, run.Number("checkForce")), run.Number("pullUp"), 1e-9);
        Assert.InRange(run.Number("shimShare"), 0, Math.Min(best, 0.99));
        Assert.True((await _tool.JsonAsync("verify", "r")).Flag("valid"));
    }

    [Fact]
    public async Task Search_UnderALimitOnStrain_ShimsMoreToKeepIt_AndVerifiesInFull()
    {
        object[] search =
            ["optimize", new LapJoint().WriteTo(_tool.Files), "--fasteners", 3, "--shims", "--max-solves", 3000];
        JsonElement free = await _tool.JsonAsync([.. search, "--strain"]);
        double limit = Math.Round(0.7 * free.Number("maxStrain"));

        JsonElement limited = await _tool.JsonAsync([.. search, "--max-strain", limit, "--run-id", "r"]);

        Assert.Equal("PASS", limited.Text("verdict"));
        Assert.InRange(limited.Number("maxStrain"), 0, limit);
        Assert.True(limited.Number("shimShare") > free.Number("shimShare"));
        Assert.True((await _tool.JsonAsync("verify", "r", "--full")).Flag("valid"));
        Assert.NotEmpty((await _tool.JsonAsync("history", "r")).Items("events"));
    }

    [Fact]
    public async Task Search_WhereALightCheckForceShimsEverything_StillFindsTheHolesForAHighOne()
    {
        object[] joint = [Repository.At("examples/plate"), "--max-strain", 150];
        JsonElement known =
            await _tool.JsonAsync(["solve", .. joint, "--layout", "H001,H022,H034,H058", "--check-force", 1000]);

        JsonElement run = await _tool.JsonAsync(["optimize", .. joint, "--fasteners", 4, "--shims"]);

        Assert.Equal(("PASS", "PASS"), (known.Text("verdict"), run.Text("verdict")));
        Assert.InRange(run.Number("shimShare"), 0, known.Number("shimShare"));
    }

    [Fact]
    public async Task Search_WithTooFewSolvesToAnnealItsManyFasteners_DescendsFromItsStart_AndVerifies()
    {
        JsonElement run = await _tool.JsonAsync(
            "optimize", Repository.At("examples/wing-410"), "--fasteners", 14, "--check-force", 50, "--tolerance", 0.1,
            "--max-solves", 2000, "--run-id", "r");

        JsonElement start =
            (await _tool.JsonAsync("history", "r")).Items("events").First(each => each.Text("kind") == "iteration");
        Assert.Equal("PASS", run.Text("verdict"));
        Assert.InRange(run.Number("shimShare"), 0, start.GetProperty("best").Number("shimShare") - 0.02);
        Assert.True((await _tool.JsonAsync("verify", "r", "--full")).Flag("valid"));
    }

    [Fact]
    public async Task Result_WhoseHeldOutAircraftAloneNeedsShims_SaysSo()
    {
        string lap = new LapJoint { Gaps = [0.1, 0.6] }.WriteTo(_tool.Files);

        JsonElement said = (await _tool.JsonAsync(
            "optimize", lap, "--fasteners", 2, "--check-force", 40, "--hold-out", 1, "--max-solves", 100))
            .GetProperty("assessment");

        Assert.Contains("Of the held-out aircraft, 100% need some", said.Text("shims"));
        Assert.Contains(said.Texts("warnings"), warning => warning.Contains("only with the shims in place"));
    }

    [Fact]
    public async Task Pieces_HaveTheAreaOfTheirCells_TheirHoles_AndAKindByTheirThickness()
    {
        var lap = new LapJoint();
        string joint = lap.WriteTo(_tool.Files);
        static double GapAt((double X, double Y) at) => at switch
        {
            (50, 25) or (75, 25) => 0.3,
            ( >= 175 and <= 225, <= 50) and not (200, 25) => 0.5,
            _ => 0.1,
        };
        string gaps = _tool.Files.Write(
            "own.csv", "node,gap\n" + string.Concat(lap.Nodes.Select((at, node) => $"{node + 1},{GapAt(at)}\n")));

        JsonElement solved = await _tool.JsonAsync(
            "solve", joint, "--gaps", gaps, "--layout", "", "--check-force", 1, "--liquid-shim", 0.4);

        (string?, string?, double, string, int) Of(JsonElement piece) => (
            piece.Text("name"), piece.Text("kind"), Math.Round(piece.Number("area"), 1),
            string.Join(',', piece.Texts("holes")), piece.Items("outline").Length);
        Assert.Equal(
            [("S1", "liquid", 2 * 625, "H001", 1), ("S2", "solid", 5 * 625 + 3 * 312.5, "H006", 2)],
            solved.Items("shims")[0].Items("pieces").Select(Of));
    }

    [Fact]
    public async Task Piece_ThatLiesAcrossTheCutOfARingsMap_IsOnePiece()
    {
        string ring = new StripJoint("ring", isElastic: false, samples: 1).WriteTo(_tool.Files);
        for (int first = 0; first < 16; first += 2)
        {
            string gaps = _tool.Files.Write("own.csv", "node,gap\n" + string.Concat(
                Enumerable.Range(0, 32).Select(node => $"{node + 1},{((node / 2 + first) % 16 < 4 ? 0.7 : 0.1)}\n")));

            JsonElement solved =
                await _tool.JsonAsync("solve", ring, "--gaps", gaps, "--layout", "", "--check-force", 1);

            Assert.Equal(4 * 30 * 30, Assert.Single(solved.Items("shims")[0].Items("pieces")).Number("area"), 40.0);
        }
    }

    [Fact]
    public async Task Result_ThatMissesItsTarget_SaysWhatShimsWouldDo_AndThatIsTrue()
    {
        object[] joint = [new LapJoint().WriteTo(_tool.Files), "--tolerance", 0.1];
        JsonElement run = await _tool.JsonAsync(["optimize", .. joint, "--fasteners", 1]);
        JsonElement advice = run.GetProperty("shimAdvice");

        JsonElement followed = await _tool.JsonAsync(
            ["solve", .. joint, "--layout", run.Texts()[0], "--check-force", advice.Number("checkForce")]);

        Assert.Equal(("FAIL", "PASS"), (run.Text("verdict"), followed.Text("verdict")));
        Assert.Equal(advice.Number("shimShare"), followed.Number("shimShare"));
        Assert.StartsWith("with shims, this layout meets", run.GetProperty("assessment").Text("remedy"));
        (await _tool.RunAsync(["optimize", .. joint, "--fasteners", 3, "--max-strain", 140]))
            .Refused("--max-strain", "Remedy: with shims, the layout H");
    }

    [Fact]
    public async Task Sheet_ListsEachAircraftsPieces_AndNoLongerAllowsAnyOrderUnderALimitOnStrain()
    {
        string lap = new LapJoint { Gaps = [0.6, 0.1] }.WriteTo(_tool.Files);

        JsonElement run = await _tool.JsonAsync(
            "optimize", lap, "--fasteners", 2, "--check-force", 40, "--max-strain", 3000, "--max-solves", 200,
            "--out", _tool.Files["a.pdf"]);

        string sheet = string.Concat(Pdf.Pages(_tool.Files["a.pdf"]));
        JsonElement piece = run.Items("shims")[0].Items("pieces")[0];
        Assert.Equal(0.5, run.Number("shimRate"));
        Pdf.RequireText(
            sheet, "each fastener pulls with 40 N", "MSN 2: none", "S1, solid", $"{piece.Number("area"):N0} mm²",
            "2 steps: ");
        Assert.DoesNotContain(Pdf.Squeezed("in any order"), sheet);
    }

    [Theory]
    [InlineData("--shim-table needs shims", "solve", "--layout", "H001", "--shim-table", "a.csv")]
    [InlineData("--max-pull-up: limits the check force", "solve", "--layout", "H001", "--max-pull-up", "2")]
    [InlineData("--check-force: must not exceed", "solve", "--layout", "H001", "--check-force", "301")]
    [InlineData("--check-force: is needed", "solve", "--layout", "H001", "--objective", "shim-share")]
    [InlineData("objective of its own", "optimize", "--fasteners", "2", "--shims", "--objective", "max-gap")]
    [InlineData("as it was measured", "optimize", "--fasteners", "2", "--shims", "--gap-uncertainty", "0.02")]
    public async Task Request_ThatMakesNoSenseForShims_IsRefused(string cause, string command, params string[] words) =>
        (await _tool.RunAsync([command, new LapJoint().WriteTo(_tool.Files), .. words])).Refused(cause);
}
