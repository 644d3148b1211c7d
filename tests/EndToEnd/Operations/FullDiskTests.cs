using System.Net;
using System.Net.Http.Json;
using FixtureMesh.Sdk;
using Grpc.Core;

namespace FixtureMesh.Tests.EndToEnd.Operations;

public sealed class FullDiskTests : IDisposable
{
    private readonly Tool _tool = new();

    private object[] Optimize =>
    [
        "optimize", TestJoint.Random(1).WriteTo(_tool.Files), "--fasteners", 1, "--tolerance", 5, "--run-id", "r",
        "--data", _tool.Data,
    ];

    public void Dispose() => _tool.Dispose();

    [Theory]
    [InlineData("--out", "sheet.pdf")]
    [InlineData("--plot", "gap.png")]
    public async Task Optimize_WhoseOutputFindsTheDiskFull_ShowsTheVerdictAndHowToGetTheFile(string flag, string name)
    {
        string path = File.CreateSymbolicLink(_tool.Files[name], "/dev/full").FullName;

        ToolResult result = await Child.RunAsync(Child.ToolPath, [.. Optimize, flag, path]);

        Assert.Equal(1, result.Code);
        Assert.StartsWith("PASS", result.Out);
        Assert.Matches($"error: .*No space left.*{name}.*--run-id r", result.Error);
    }

    [Theory]
    [InlineData(0, 1)]
    [InlineData(4096, 2)]
    public async Task Optimize_WithTooLittleRoomForItsSheet_LeavesNoDraft_AndWithNoneDoesNotSearch(int used, int code)
    {
        string disk = await SmallDiskAsync();
        string script = $"""
            d=$1; shift; mount -t tmpfs -o size=4k none "$d"; head -c {used} /dev/zero > "$d/filler"
            "$@" >&2; code=$?; ls -A "$d"; exit $code
            """;

        ToolResult result = await Child.RunAsync(
            "unshare", ["-rm", "sh", "-c", script, "sh", disk, Child.ToolPath, .. Optimize, "--out", $"{disk}/s.pdf"]);

        Assert.Equal((code, "filler\n"), (result.Code, result.Out));
        Assert.Matches("error: .*No space left.*s.pdf'", result.Error);
        Assert.Equal(2 - code, (await _tool.JsonAsync("runs")).Items("runs").Length);
    }

    [Fact]
    public async Task Optimize_WhoseStandardOutputIsFull_SaysSoAndExitsWith1()
    {
        ToolResult result = await Child.RunAsync("sh", ["-c", "\"$@\" >/dev/full", "sh", Child.ToolPath, .. Optimize]);

        Assert.Equal(1, result.Code);
        Assert.Contains("error: the output cannot be written: No space left", result.Error);
    }

    [Fact]
    public async Task Optimize_WithATableThatAnotherProgramHoldsOpen_IsRefusedBeforeTheSearch()
    {
        string table = _tool.Files.Write("sheet.csv", "yesterday's");
        await using var excel = new FileStream(table, FileMode.Open, FileAccess.Read, FileShare.Read);

        ToolResult result = await Child.RunAsync(Child.ToolPath, [.. Optimize, "--out", table]);

        Assert.Equal(2, result.Code);
        Assert.Empty((await _tool.JsonAsync("runs")).Items("runs"));
    }

    [Fact]
    public async Task Server_OnAFullDisk_AnswersUnavailableUntilThereIsRoom()
    {
        (string disk, string address, string web) =
            (await SmallDiskAsync(), Cluster.NewAddress(), Cluster.NewAddress());
        const string Script = """d=$1; shift; mount -t tmpfs -o size=8m none "$d" && exec "$@" --data "$d" """;
        using Child server = await new Child(
            "unshare", ["-rm", "sh", "-c", Script, "sh", disk, Child.ToolPath, "serve", "--listen", address],
            [new("FIXTUREMESH_HTTP_LISTEN", web), new("FIXTUREMESH_OUTAGE_SECONDS", "0")]).SaidAsync("gRPC");
        using var client = new FixtureMeshClient(new Uri(address));
        using HttpClient http = ServedMesh.NewHttp(web);
        string modelId = (await client.UploadAsync(TestJoint.Random(1).ToUpload())).ModelId;
        await client.RunAsync(new() { ModelId = modelId, Fasteners = 1 });
        async Task<HttpStatusCode> StartAsync() =>
            (await http.PostAsJsonAsync("/v1/runs", new { runId = "r", spec = new { modelId, fasteners = 1 } }))
            .StatusCode;
        string filler = $"/proc/{server.Id}/root{disk}/filler";
        await Child.RunAsync("dd", ["if=/dev/zero", $"of={filler}", "bs=4k", "count=4096"]);

        Assert.Equal(HttpStatusCode.ServiceUnavailable, await StartAsync());
        RpcException full =
            await Assert.ThrowsAsync<RpcException>(() => client.UploadAsync(TestJoint.Random(2).ToUpload()));
        Assert.Equal(StatusCode.Unavailable, full.StatusCode);

        File.Delete(filler);
        Assert.Equal(HttpStatusCode.OK, await StartAsync());
    }

    private async Task<string> SmallDiskAsync()
    {
        bool canMount = OperatingSystem.IsLinux() && (await Child.RunAsync("unshare", ["-rm", "true"])).Code == 0;
        Assert.SkipUnless(canMount, "a private mount cannot be made here");
        return Directory.CreateDirectory(_tool.Files["small"]).FullName;
    }
}
