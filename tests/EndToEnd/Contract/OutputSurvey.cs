using System.Text.Json;
using FixtureMesh.Tests.InProcess.Pairwise;
using FixtureMesh.Tests.InProcess.Protecting;
using FixtureMesh.V1;

namespace FixtureMesh.Tests.EndToEnd.Contract;

/// <summary>Runs every command with its features on, and lists the JSON fields and columns that come out.</summary>
internal sealed class OutputSurvey(ServedMesh mesh)
{
    /// <summary>The keys of these objects are the user's own.</summary>
    private static readonly string[] Maps = ["labels", "forces", "partMaxStrain"];

    private readonly List<string> _lines = [];

    private Scratch Files => mesh.Files;

    public async Task<List<string>> TakeAsync()
    {
        string strip = new StripJoint("partial", isElastic: true, samples: 3).WriteTo(Files);
        await SurveyOwnCommandsAsync();
        await SurveySearchesAsync(strip);
        await SurveyPlansAsync(strip);
        await SurveyProtectionAsync();
        await SurveyRecordsAsync();
        await SurveyRoutesAsync();
        await SurveyTheLedgerAsync();
        return _lines;
    }

    /// <summary>A field that is null has no kind yet, and may gain one.</summary>
    private static IEnumerable<string> Fields(JsonElement value, string path) => value.ValueKind switch
    {
        JsonValueKind.Object when Maps.Contains(path.Split('.')[^1]) => [$"{path} map"],
        JsonValueKind.Object => value.EnumerateObject().SelectMany(each => Fields(each.Value, $"{path}.{each.Name}")),
        JsonValueKind.Array => value.EnumerateArray().SelectMany(item => Fields(item, path + "[]")).Append(path + "[]"),
        JsonValueKind.Null => [path],
        JsonValueKind.Number => [$"{path} number"],
        JsonValueKind.String => [$"{path} text"],
        _ => [$"{path} flag"],
    };

    private async Task SurveyOwnCommandsAsync()
    {
        await LocalAsync("init", Files["lap"]);
        await LocalAsync("gaps", Files["lap"], "--samples", 2, "--out", Files["cloud.csv"]);
        await LocalAsync("matrix", Repository.At("examples/dmig/wing.pch"));
        Columns("gaps --out", "cloud.csv");

        Dictionary<string, string> key = new() { ["FIXTUREMESH_AUTH_KEY"] = Cluster.AuthKey };
        Note("token", (await Child.RunAsync(Child.ToolPath, ["token", "mes", "--json"], key)).Json);
        Dictionary<string, string> logins = new() { ["FIXTUREMESH_LOGINS"] = Files["logins"] };
        object[] forget = ["login", "--forget", "--server", mesh.Address, "--json"];
        Note("login", (await Child.RunAsync(Child.ToolPath, forget, logins)).Json);
        using var server = new Child(
            Child.ToolPath, ["serve", "--listen", "http://127.0.0.1:0", "--data", Files["served"], "--json"]);
        await Eventually.TrueAsync(() => Task.FromResult(server.Out.Contains('}') || server.HasExited));
        Note("serve", JsonElement.Parse(server.Out));
    }

    private async Task SurveySearchesAsync(string strip)
    {
        object[] drill = ["--drill-thrust", 80, "--objective", "drilling-gap", "--drill-table", Files["drill.csv"]];
        foreach (string joint in new[] { strip, Files["lap"], Repository.At("examples/splice") })
            await ServedAsync("check", joint);
        await ServedAsync(["solve", strip, "--sequence", "H2,H5,H2", .. drill, "--out", Files["field.csv"]]);
        await ServedAsync("solve", strip, "--layouts", Files.Write("layouts.txt", "H2,H5"), "--drill-thrust", 80);
        await ServedAsync(
        [
            "optimize", strip, "--fasteners", 4, "--steps", 5, "--hold-out", 1, "--tolerance", 0.01, .. drill,
            "--required", "H2", "--forbidden", "H3", "--max-contact-force", 1e5, "--max-solves", 400,
            "--label", "serial=7", "--run-id", "all", "--out", Files["instruction.csv"],
        ]);
        await ServedAsync("optimize", Files["lap"], "--min-fasteners", "--tolerance", 0.6, "--run-id", "fewest");
        await ServedAsync("solve", Files["lap"], "--layout", "H010,H050", "--tolerance", 0.6);
        await ServedAsync("solve", strip, "--layout", "H2");
        await ServedAsync(
            "optimize", Files["lap"], "--fasteners", 2, "--method", "relaxation", "--max-solves", 2000,
            "--no-uncertainty", "--run-id", "relaxed");
        string one = await mesh.StoreAsync(TestJoint.Random(1));
        await ServedAsync(
            "optimize", one, "--fasteners", 2, "--gap-uncertainty", 0.02, "--inspection-points", 2, "--run-id",
                "built");
        await ServedAsync("inspect", "built", "--readings", Files.Write("readings.csv", "point,gap\n1,9\n2,<9"));
        await ServedAsync("inspect", "built", "--readings", Files.Write("readings.csv", "point,gap\n2,<9"));
        await ServedAsync("inspections", "built");
        await ServedAsync("accuracy", one);
        await ServedAsync("verify", "built");
        await ServedAsync("compare", strip, "--fasteners", 2, "--methods", "greedy", "--seeds", 1);
        Columns("solve --out", "field.csv");
        Columns("--drill-table", "drill.csv");
        Columns("optimize --out", "instruction.csv");

        var scan = new Scan { X = { 0, 500, 1000 }, Y = { 0, 0, 0 }, Gaps = { 0.5, 0.6, 0.7 } };
        var spec = new RunSpec { ModelId = await mesh.StoreAsync(TestJoint.Random(1)), Fasteners = 1 };
        await mesh.Client.OptimizeAircraftAsync(spec, new GapSample { Name = "msn 7", Scans = { scan } }, "scanned");
    }

    private async Task SurveyPlansAsync(string strip)
    {
        object[] plan = ["plan", strip, "--pilots", "H1,H3,H6,H8", "--drill-thrust", 60, "--pressure-foot", 20];
        await ServedAsync([.. plan, "--tolerance", 0.7, "--run-id", "planned", "--out", Files["plan.csv"]]);
        await ServedAsync([.. plan, "--tolerance", 0.01, "--check", Files["plan.csv"]]);
        await ServedAsync("history", "planned");
        Columns("plan --out", "plan.csv");
    }

    private async Task SurveyProtectionAsync()
    {
        string lap = new LapJoint().WriteTo(Files, "protected");
        object[] asked =
        [
            lap, "--max-strain", 5000, "--part-max-strain", "skin=4000", "--max-pressure", 50, "--strain-table",
            Files["strain.csv"], "--load-cards", Files["cards.inp"],
        ];
        object[] shims = ["--max-pull-up", 2, "--liquid-shim", 0.3, "--shim-table", Files["shims.csv"]];
        await ServedAsync(["solve", .. asked, "--sequence", "H001,H004", "--tolerance", 0.05]);
        await ServedAsync(
            ["solve", .. asked, "--layout", "H001", "--check-force", 10, .. shims, "--out", Files["all.csv"]]);
        await ServedAsync(["optimize", .. asked, "--fasteners", 1, "--tolerance", 0.05, "--method", "greedy"]);
        await ServedAsync(
            ["optimize", .. asked, "--fasteners", 2, "--shims", .. shims, "--max-solves", 50, "--run-id", "shims"]);
        await ServedAsync("history", "shims");
        Columns("--strain-table", "strain.csv");
        Columns("--shim-table", "shims.csv");
        Columns("solve --out, with shims and strain", "all.csv");
    }

    private async Task SurveyRecordsAsync()
    {
        foreach (string run in new[] { "all", "fewest", "scanned", "relaxed" })
        {
            await ServedAsync("history", run);
            await ServedAsync("explain", run);
        }

        var endless = new RunSpec((await mesh.Client.GetAsync("relaxed")).Spec)
        {
            Method = "auto",
            Fasteners = 12,
            MaxSolves = 0,
            TimeLimitSeconds = 3000,
        };
        await mesh.Client.StartAsync(endless, "stopped");
        await mesh.Client.WatchAsync("stopped").FirstAsync(run => run.Iterations > 0);
        await ServedAsync("cancel", "stopped");
        await ServedAsync("runs");
        await ServedAsync("models");
        await ServedAsync("recheck");
        await ServedAsync("cancel", "all");
        await ServedAsync("replay", "all", "--hole", "H5");
        await ServedAsync("verify", "all");
        await ServedAsync("export", "all", "--out", Files["all.archive"]);
        await ServedAsync("report", "all", "--out", Files["all.html"]);
        await ServedAsync("history", "all", "--out", Files["history.csv"]);
        Columns("history --out", "history.csv");

        object[] mismatched = ["verify", "all", "--head", new string('0', 64), "--json", "--server", mesh.Address];
        Note("verify", JsonElement.Parse((await Tool.RunPlainAsync(mismatched)).Out));
    }

    private async Task SurveyTheLedgerAsync()
    {
        await ServedAsync("template", "approve", "fewest", "--name", "lap", "--reason", "trial");
        string model = (await mesh.Client.GetAsync("fewest")).Spec.ModelId;
        await ServedAsync("optimize", model, "--template", "lap", "--max-solves", 100);
        await ServedAsync("template", "withdraw", "lap", "--reason", "redesigned");
        await ServedAsync("template", "list");
        await ServedAsync("trends", "test", "--out", Files["trends.csv"]);
        await ServedAsync("retire", "scanned", "--out", Files["archives"]);
        await ServedAsync("restored", "--reason", "a drill");
        await ServedAsync("feed");
        await ServedAsync("import", Files["archives/scanned.archive"]);
        await ServedAsync("checkpoint");
        await ServedAsync("verify", "--all", "--hashes-only");
        Columns("trends --out", "trends.csv");
    }

    /// <summary>The routes whose answers no proto describes.</summary>
    private async Task SurveyRoutesAsync()
    {
        string model = (await mesh.Client.GetAsync("fewest")).Spec.ModelId;
        using var form = new MultipartFormDataContent
        {
            { new StringContent(File.ReadAllText(Files["cloud.csv"])), "gaps", "cloud.csv" },
        };
        await AnswerAsync("/v1/methods", mesh.Http.GetAsync("/v1/methods"));
        await AnswerAsync("/v1/arrays", mesh.Http.PostAsync("/v1/arrays", new ByteArrayContent(new byte[8])));
        await AnswerAsync("/v1/models/*/measurements", mesh.Http.PostAsync($"/v1/models/{model}/measurements", form));
    }

    private async Task AnswerAsync(string route, Task<HttpResponseMessage> call) =>
        Note(route, await (await call).EnsureSuccessStatusCode().JsonAsync());

    private Task ServedAsync(params object[] words) => LocalAsync([.. words, "--server", mesh.Address]);

    private async Task LocalAsync(params object[] words) =>
        Note($"{words[0]}", (await Tool.RunPlainAsync([.. words, "--json"])).Json);

    private void Note(string source, JsonElement output) => _lines.AddRange(Fields(output, $"json {source} "));

    /// <summary>With its place, since programs count columns too.</summary>
    private void Columns(string source, string file) => _lines.AddRange(
        File.ReadLines(Files[file]).First().Split(',').Select((name, at) => $"column {source} {at + 1:00} {name}"));
}
