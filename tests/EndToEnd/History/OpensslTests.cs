using System.Text.Json;
using FixtureMesh.V1;

namespace FixtureMesh.Tests.EndToEnd.History;

public sealed class OpensslTests : IDisposable
{
    private readonly Tool _tool = new();

    public void Dispose() => _tool.Dispose();

    [Fact]
    public async Task Receipt_OfASignedRun_IsTakenByOpensslAndTravelsInEveryFile()
    {
        KeyPair key = await KeyPair.MakeAsync(_tool.Files, "key");
        KeyPair other = await KeyPair.MakeAsync(_tool.Files, "other");
        await using ServedMesh mesh = await ServedMesh.StartAsync(("SIGNING_KEY", key.Private));
        var spec = new RunSpec { ModelId = await mesh.StoreAsync(TestJoint.Random(1)), Fasteners = 2 };
        spec.Labels["serial"] = "1042";
        Run run = await mesh.Client.RunAsync(spec, "r");
        async Task<string> DownloadAsync(string name) =>
            _tool.Files.Write(name, await mesh.Http.GetByteArrayAsync("/v1/runs/r/files/" + name));

        ToolResult openssl = await Child.RunAsync("openssl",
        [
            "dgst", "-sha256", "-verify", key.Public, "-signature",
            _tool.Files.Write("signature", run.Signature.ToByteArray()),
            _tool.Files.Write("receipt", run.HeadHash),
        ]);
        string archive = await DownloadAsync("run.archive");
        JsonElement verdict =
            await _tool.JsonAsync("verify", archive, "--public-key", other.Public, "--public-key", key.Public);
        ToolResult refused = await _tool.RunAsync("verify", archive, "--public-key", other.Public);

        openssl.Succeeded();
        Assert.Equal((true, run.Signature.ToBase64()), (verdict.Flag("trusted"), verdict.Text("signature")));
        Assert.False((await _tool.JsonAsync("verify", archive)).Flag("trusted"));
        Assert.Equal(1, refused.Code);
        Assert.Contains(run.SigningKeyId, refused.Out);
        Assert.Contains(run.Signature.ToBase64(), File.ReadAllText(await DownloadAsync("instruction.csv")));
        Pdf.RequireText(Pdf.Pages(await DownloadAsync("sheet.pdf"))[0], "serial=1042", run.Signature.ToBase64()[..40]);
    }
}
