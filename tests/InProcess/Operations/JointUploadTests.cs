using System.IO.Compression;
using System.Net;
using System.Text;
using System.Text.Json;

namespace FixtureMesh.Tests.InProcess.Operations;

/// <summary>A joint that comes to the gateway as files is the joint that the tool reads from them.</summary>
public sealed class JointUploadTests : IAsyncLifetime
{
    private readonly Tool _tool = new();
    private ServedMesh _mesh = null!;
    private Dictionary<string, byte[]> _files = null!;
    private string _joint = "";

    public async ValueTask InitializeAsync()
    {
        _mesh = await ServedMesh.StartAsync();
        _joint = TestJoint.Random(1).WriteTo(_tool.Files);
        _files = Directory.GetFiles(_tool.Files.Root).ToDictionary(path => Path.GetFileName(path), File.ReadAllBytes);
    }

    public async ValueTask DisposeAsync()
    {
        await _mesh.DisposeAsync();
        _tool.Dispose();
    }

    private string JointName => Path.GetFileName(_joint);

    [Theory]
    [InlineData("plate")]
    [InlineData("splice")]
    [InlineData("dmig")]
    public async Task Example_GetsTheIdAndTheFactsThatCheckGives(string example)
    {
        string printed = (await _tool.RunAsync("check", Repository.At($"examples/{example}"))).Succeeded().Out;

        JsonElement stored = await (await _mesh.Http.PostAsync($"/v1/joints?example={example}", null)).JsonAsync();

        string facts = string.Concat(stored.Items("facts").Select(fact => fact.Text("label") + fact.Text("text")));
        Assert.Equal(Pdf.Squeezed(printed), Pdf.Squeezed(facts));
        Assert.Contains(stored.Text("modelId")!, printed);
        Assert.Contains($"\"{example}\"", await _mesh.Http.GetStringAsync("/v1/examples"));
    }

    [Theory]
    [InlineData("a folder")]
    [InlineData("a zip")]
    [InlineData("a zip from Windows")]
    public async Task Files_InAFolderOrAZip_GiveTheToolsModel(string way)
    {
        string modelId = (await _tool.JsonAsync("check", _joint)).Text("modelId")!;
        Change(text => text.Replace("\"gaps0.csv\"", "\"..\\\\MESSUNG\\\\Spaltmaß.csv\""));
        var files = _files.ToDictionary(file => $"work/model/{file.Key}", file => file.Value);
        files["work/Messung/Spaltmaß.csv"] = _files["gaps0.csv"];
        Encoding? names = way.Contains("Windows") ? CodePagesEncodingProvider.Instance.GetEncoding(850) : null;

        JsonElement stored = await PostAsync(way == "a folder" ? files : new() { ["a.zip"] = Zip(files, names) });

        Assert.Equal(modelId, stored.Text("modelId"));
    }

    [Theory]
    [InlineData("")]
    [InlineData("../../../../../../../..")]
    public async Task JointFile_ThatNamesAFileOfTheServer_FindsNone(string way)
    {
        string onDisk = way + _tool.Files["gaps0.csv"];
        Change(text => text.Replace("\"gaps0.csv\"", $"\"{onDisk}\""));

        Assert.Contains("gaps0.csv: there is no such file in the upload", await RefusalAsync(_files));
    }

    [Fact]
    public async Task Upload_ThatCannotBeUsed_IsRefusedWithItsCause()
    {
        byte[] damaged = Zip(_files, level: CompressionLevel.NoCompression);
        damaged[damaged.AsSpan().IndexOf(_files["gaps0.csv"]) + 30] ^= 1;
        byte[] escaping = Zip(new() { ["../joint.json"] = [] });

        Assert.Contains("gaps0.csv: this file does not match", await RefusalAsync(new() { ["a.zip"] = damaged }));
        Assert.Contains("a.zip: this zip cannot be read", await RefusalAsync(new() { ["a.zip"] = damaged[..99] }));
        Assert.Contains("needs a name within the upload", await RefusalAsync(new() { ["a.zip"] = escaping }));
        Assert.Contains("no joint file", await RefusalAsync(new() { ["gaps.csv"] = [] }));
        Assert.Empty((await _mesh.Client.Models.ListModelsAsync(new())).Models);
    }

    [Fact]
    public async Task Upload_WithSeveralJointFiles_ListsThemAndReadsTheOneThatIsChosen()
    {
        _files.Remove(JointName, out byte[]? joint);
        (_files["a.json"], _files["b.json"]) = ("{"u8.ToArray(), joint!);

        JsonElement refused = await PostAsync(_files), stored = await PostAsync(_files, "?joint=b.json");

        Assert.Equal(["a.json", "b.json"], refused.Texts("joints"));
        Assert.Contains("several joint files", refused.Text("message"));
        Assert.Equal("b.json", stored.Text("joint"));
        string again = await _mesh.Http.GetStringAsync($"/v1/models/{stored.Text("modelId")}/check");
        Assert.Contains("40 nodes", again);
    }

    private static byte[] Zip(
        Dictionary<string, byte[]> files, Encoding? names = null, CompressionLevel level = CompressionLevel.Fastest)
    {
        using var packed = new MemoryStream();
        using (var zip = new ZipArchive(packed, ZipArchiveMode.Create, leaveOpen: true, names))
        {
            foreach ((string name, byte[] content) in files)
            {
                using Stream entry = zip.CreateEntry(name, level).Open();
                entry.Write(content);
            }
        }

        return packed.ToArray();
    }

    private void Change(Func<string, string> change)
    {
        string before = Encoding.UTF8.GetString(_files[JointName]);
        Assert.NotEqual(before, change(before));
        _files[JointName] = Encoding.UTF8.GetBytes(change(before));
    }

    private async Task<JsonElement> PostAsync(Dictionary<string, byte[]> files, string query = "")
    {
        using MultipartFormDataContent form = [];
        foreach ((string name, byte[] content) in files)
            form.Add(new ByteArrayContent(content), "files", name);
        HttpResponseMessage reply = await _mesh.Http.PostAsync("/v1/joints" + query, form);
        JsonElement answer = await reply.JsonAsync();
        Assert.Equal(answer.TryGetProperty("code", out _), reply.StatusCode == HttpStatusCode.BadRequest);
        return answer;
    }

    private async Task<string?> RefusalAsync(Dictionary<string, byte[]> files) =>
        (await PostAsync(files)).Text("message");
}
